"""Pictures, and the page to walk on."""
