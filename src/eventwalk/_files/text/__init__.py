"""From a path to text and back: compression, encodings, and safe replacement."""
