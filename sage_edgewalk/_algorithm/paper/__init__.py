"""Allcock's paper: the file ``sN_subject`` holds section N."""
