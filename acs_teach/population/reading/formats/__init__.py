"""The formats of this field that are not plain tables, a module for each."""
