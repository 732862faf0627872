"""The release number, read by the package's metadata too."""

VERSION = "1.0.0"
