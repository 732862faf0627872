"""The public API of ArcGenX. Whatever is not named here is private and may change."""
