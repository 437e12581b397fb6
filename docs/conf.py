import gt_signed

project = "gt_signed"
author = "The gt_signed developers"
copyright = f"2026, {author}"
release = gt_signed.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
myst_heading_anchors = 2
default_role = "py:obj"
autodoc_typehints = "none"
autodoc_default_options = {"members": True, "inherited-members": "BaseException"}
napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]
html_theme = "furo"
