schema_version: 1

package:
  name: gt-signed
  version: "0.3.0"

source:
  path: ..

build:
  number: 0
  noarch: python
  script: python -m pip install . --no-deps --no-build-isolation -vv
  python:
    entry_points:
      - gt-signed = gt_signed._cli.main:main

requirements:
  host:
    - python >=3.10
    - pip
    - hatchling >=1.27
  run:
    - python >=3.10
    - graph-tool-base >=2.45
    - cloudpickle >=2.2
    - numba >=0.61
    - numpy >=1.24
    - pandas >=1.5
    - scipy >=1.10
    - threadpoolctl >=3.0
    - tqdm >=4.64
  run_constraints:
    - matplotlib-base >=3.6
    - pooch >=1.6
    - openpyxl >=3.0
    - pyreadstat >=1.3.3
    - pyarrow >=14.0.1,<26
    - rdata >=1.0
    - zstandard >=0.20
    - distributed >=2023.1
    - scikit-learn >=1.2
    - networkx >=2.8

tests:
  - python:
      imports:
        - gt_signed
      pip_check: true
  - script:
      - gt-signed check
      - python -c "import gt_signed as gs; gs.to_pandas(gs.edge_copying(1000, rng=0)).to_csv('ties.csv', index=False)"
      - gt-signed analyze ties.csv --null exact_stp --seed 0 --out result.json
      - python -c "import gt_signed as gs; assert gs.load_result('result.json').verdict == 'strong'"

about:
  summary: Balance and signed patterns in networks, tested against proper null models. A plugin for graph-tool.
  license: MIT
  license_file: LICENSE
