"""The gettext catalogues, and the command that updates them."""
