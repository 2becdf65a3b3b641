"""What holds for every input, one guarantee a file.

`applications` and `projects` make the inputs from a seed, and `routes` hands them to the product in each way that a
user can. A test's id has its seed, so a failure can be run again, and its input looked at with `--basetemp`.
"""
