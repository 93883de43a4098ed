"""The meshes of thin-walled structures."""
