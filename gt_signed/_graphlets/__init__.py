"""The signed patterns on three and four vertices: naming, counting and finding them."""
