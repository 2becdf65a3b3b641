# Every key of the second format, which adds studies. Never edit this file.
center: cber
study-id-mismatch: error
exclude: [archive/**]
applications:
  nda123456: {submitted-through: "0001"}
studies:
  tox/*: {type: ind, commercial: false}
  tox/pivotal: {commercial: true, center: cder}
  clinical: {type: bla}
  clinical/abc-301: {type: nda}
  "m5/datasets/abc-201":
    id: ABC-201
    type: anda
    center: CDER
  work/abc-401/sdtm:
waivers:
  - {rule: 1736, sequence: work/abc-401, study: ABC-401, reason: FDA waiver of 2026-03-02}
