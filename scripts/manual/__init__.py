"""The hooks that mkdocs.yml names, with which the same files serve a git host and the built manual."""
