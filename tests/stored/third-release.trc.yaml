# The keys of the third format, which adds draft, section and ignore-warnings. Never edit this file.
ignore-warnings: [upper-case, define]
studies:
  abc-101: {draft: true}
  abc-201: {draft: false}
  iss: {section: 5.3.5.3}
