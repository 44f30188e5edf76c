"""Reading and writing: text, tables, and one module for each graph format."""
