"""The runs, figures and findings of Hao and Kovács (2024), as the command reproduce redoes them."""
