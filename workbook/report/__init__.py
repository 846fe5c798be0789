"""Result sheets, described once as data, for either back end to draw."""
