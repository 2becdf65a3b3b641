# The second format, with entries for one study that disagree. Never edit this file.
studies:
  abc-101/sdtm: {id: S1, type: nda}
  abc-101/adam: {id: S1, type: bla}
  abc-201: {type: nda, center: cder}
  abc-201/sdtm: {type: anda, center: cber}
  "abc-3*/sdtm": {type: nda}
  "abc-3*/adam": {type: ind}
