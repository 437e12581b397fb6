"""What knows neither graphs nor our arrays: notes, words, printed tables, files and options."""
