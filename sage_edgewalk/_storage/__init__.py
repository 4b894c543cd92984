"""The versioned formats of docs/formats.md."""
