"""What each printed document says, as plain data. `gui.printing` puts it on paper."""
