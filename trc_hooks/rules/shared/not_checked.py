"""FDA's grounds for rejection that no rule covers, and why."""

V3_NOT_CHECKED = {
    "The High codes 2024 and 2025, in force from 2027-01-16": "We do not know their texts.",
    "The number is not one that FDA assigned to you": "Only FDA's records can tell.",
    "The sequence number was used by a sequence that is not here": "Only the sequences beside it are known.",
    "What is sent is not an eCTD at all": "There is then no sequence to judge, which the report says.",
}
V4_NOT_CHECKED = {
    "002": ("The message is valid against the RPS schema", "We lack the schema."),
    "078": ("A keyword matches the v3.2.2 value that it continues", "The files do not say which value it continues."),
    "525": ("What is sent is an eCTD", "Otherwise there is no sequence to judge, which the report says."),
}
# What is left out of a criterion that another rule than `message` checks. Those of `message` say so themselves.
V4_PARTLY_CHECKED = {
    "014": "A first unit that is not an original application or its presubmission.",
    "015": "A number that was used by a sequence that is not here.",
    "051": "A file in a sequence or application that is not here.",
    "506": "Whether FDA has processed the earlier unit, and an activity that began in v3.2.2.",
    "511": "A form in which we find no field for the number.",
    "561": "An activity whose earlier units are not here.",
}
