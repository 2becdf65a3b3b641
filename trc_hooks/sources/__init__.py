"""Gives the files of a folder, an archive, git's index or a commit, and says which of them changed."""
