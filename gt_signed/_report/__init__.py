"""A first look at a network: which analyses to run, how to word them, and the page that shows them."""
