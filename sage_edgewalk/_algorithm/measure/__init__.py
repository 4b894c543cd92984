"""Faces, growth and volume of a chamber of finite volume."""
