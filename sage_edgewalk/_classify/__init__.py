"""Classification in bulk. Only ``worker`` loads Sage, and it runs in a process of its own."""
