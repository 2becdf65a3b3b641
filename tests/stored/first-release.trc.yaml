# Every setting of the first release. Never edit this file: it must open whole in every later one.
center: cber
study-id-mismatch: warning
exclude: [archive/**]
applications:
  "ind*":
    type: ind
    center: cder
    commercial: false
    submitted-through: "0012"
    partial-history: true
waivers:
  - {rule: 1735, sequence: nda123456/0003, study: ABC-101, reason: FDA waiver of 2026-03-02}
