"""From delimited text to columns, and from columns to items and events."""
