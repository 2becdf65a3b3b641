"""Where bytes come from: a folder, the git index or a commit; and what changed there."""
