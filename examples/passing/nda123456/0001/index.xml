<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE ectd:ectd SYSTEM "util/dtd/ich-ectd-3-2.dtd">
<ectd:ectd xmlns:ectd="http://www.ich.org/ectd" xmlns:xlink="http://www.w3c.org/1999/xlink">
  <m1-administrative-information-and-prescribing-information>
    <leaf ID="id-af972748c8" operation="new" xlink:href="m1/us/us-regional.xml" checksum-type="md5" checksum="66460a218387398fe97da6f416fdf234">
      <title>us-regional.xml</title>
    </leaf>
  </m1-administrative-information-and-prescribing-information>
  <m4-nonclinical-study-reports>
    <m4-2-study-reports>
      <m4-2-3-toxicology>
        <m4-2-3-2-repeat-dose-toxicity>
          <leaf ID="id-55a4596d37" operation="new" xlink:href="m4/reports/tox-101/report.pdf" checksum-type="md5" checksum="aebbd909702ceada7ed31f10f0d9b4ec">
            <title>report.pdf</title>
          </leaf>
          <leaf ID="id-31649ebc6e" operation="new" xlink:href="m4/datasets/tox-101/tabulations/legacy/ts.xpt" checksum-type="md5" checksum="3b80f5443852b8c1cb5b71d85b7ca913">
            <title>ts.xpt</title>
          </leaf>
          <leaf ID="id-e01dec7f4e" operation="new" xlink:href="m4/4232/tox-101/stf-tox-101.xml" version="STF version 2.2" checksum-type="md5" checksum="765fab2867f87aced2e57eae836d8e7a">
            <title>STF for TOX-101</title>
          </leaf>
        </m4-2-3-2-repeat-dose-toxicity>
      </m4-2-3-toxicology>
    </m4-2-study-reports>
  </m4-nonclinical-study-reports>
  <m5-clinical-study-reports>
    <m5-3-clinical-study-reports>
      <m5-3-5-reports-of-efficacy-and-safety-studies indication="example">
        <m5-3-5-1-study-reports-of-controlled-clinical-studies-pertinent-to-the-claimed-indication>
          <leaf ID="id-9dfa2c29f0" operation="new" xlink:href="m5/reports/abc-201/report.pdf" checksum-type="md5" checksum="aebbd909702ceada7ed31f10f0d9b4ec">
            <title>report.pdf</title>
          </leaf>
          <leaf ID="id-986382025b" operation="new" xlink:href="m5/reports/abc-201/protocol.pdf" checksum-type="md5" checksum="aebbd909702ceada7ed31f10f0d9b4ec">
            <title>protocol.pdf</title>
          </leaf>
          <leaf ID="id-b0717aebb0" operation="new" xlink:href="m5/datasets/abc-201/tabulations/sdtm/dm.xpt" checksum-type="md5" checksum="6f826076d32ce4c8e297e9df69a65ff3">
            <title>dm.xpt</title>
          </leaf>
          <leaf ID="id-429b8f36fd" operation="new" xlink:href="m5/datasets/abc-201/tabulations/sdtm/ex.xpt" checksum-type="md5" checksum="2d59a86995679753752f64e423228e52">
            <title>ex.xpt</title>
          </leaf>
          <leaf ID="id-704edc32f0" operation="new" xlink:href="m5/datasets/abc-201/tabulations/sdtm/define.xml" checksum-type="md5" checksum="2a68cf8335b3d0c3505cd1051d04dd97">
            <title>define.xml</title>
          </leaf>
          <leaf ID="id-d7a537f8b2" operation="new" xlink:href="m5/datasets/abc-201/tabulations/sdtm/ts.xpt" checksum-type="md5" checksum="89208058cdb79505916f85a328378cee">
            <title>ts.xpt</title>
          </leaf>
          <leaf ID="id-66b5e95607" operation="new" xlink:href="m5/datasets/abc-201/analysis/adam/datasets/adsl.xpt" checksum-type="md5" checksum="fa54005a0ad8c22175a5686af2df7bc4">
            <title>adsl.xpt</title>
          </leaf>
          <leaf ID="id-93233bbd08" operation="new" xlink:href="m5/datasets/abc-201/analysis/adam/datasets/adae.xpt" checksum-type="md5" checksum="074a8c7e67495c2029ecb9a26799e803">
            <title>adae.xpt</title>
          </leaf>
          <leaf ID="id-49613ccf16" operation="new" xlink:href="m5/datasets/abc-201/analysis/adam/datasets/define.xml" checksum-type="md5" checksum="c9e8add8f8ed1e7c909ff526d6054ddd">
            <title>define.xml</title>
          </leaf>
          <leaf ID="id-6da906cb51" operation="new" xlink:href="m5/5351/abc-201/stf-abc-201.xml" version="STF version 2.2" checksum-type="md5" checksum="b56955adb076456f99fd913a4f8f50c8">
            <title>STF for ABC-201</title>
          </leaf>
        </m5-3-5-1-study-reports-of-controlled-clinical-studies-pertinent-to-the-claimed-indication>
      </m5-3-5-reports-of-efficacy-and-safety-studies>
    </m5-3-clinical-study-reports>
  </m5-clinical-study-reports>
</ectd:ectd>
