# The project's own checks. They use the environment that CONTRIBUTING.md sets up, so activate it before you commit.
repos:
  - repo: local
    hooks:
      - id: ruff
        name: ruff
        entry: ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^trc_hooks/
        pass_filenames: false
      - id: layers
        name: import-linter
        entry: lint-imports --no-cache
        language: system
        files: ^trc_hooks/
        pass_filenames: false
