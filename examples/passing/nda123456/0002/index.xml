<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE ectd:ectd SYSTEM "util/dtd/ich-ectd-3-2.dtd">
<ectd:ectd xmlns:ectd="http://www.ich.org/ectd" xmlns:xlink="http://www.w3c.org/1999/xlink">
  <m1-administrative-information-and-prescribing-information>
    <leaf ID="id-af972748c8" operation="new" xlink:href="m1/us/us-regional.xml" checksum-type="md5" checksum="87253419e63985c12ebb83ebe8e96948">
      <title>us-regional.xml</title>
    </leaf>
  </m1-administrative-information-and-prescribing-information>
  <m5-clinical-study-reports>
    <m5-3-clinical-study-reports>
      <m5-3-5-reports-of-efficacy-and-safety-studies indication="example">
        <m5-3-5-1-study-reports-of-controlled-clinical-studies-pertinent-to-the-claimed-indication>
          <leaf ID="id-726c85c411" operation="new" xlink:href="m5/datasets/abc-201/tabulations/sdtm/lb.xpt" checksum-type="md5" checksum="52aa3b3779dbabb7da14883e630d0a3c">
            <title>lb.xpt</title>
          </leaf>
          <leaf ID="id-6da906cb51" operation="append" modified-file="../0001/index.xml#id-6da906cb51" xlink:href="m5/5351/abc-201/stf-abc-201.xml" version="STF version 2.2" checksum-type="md5" checksum="719df4116da428881a93c93216271577">
            <title>STF for ABC-201</title>
          </leaf>
        </m5-3-5-1-study-reports-of-controlled-clinical-studies-pertinent-to-the-claimed-indication>
      </m5-3-5-reports-of-efficacy-and-safety-studies>
    </m5-3-clinical-study-reports>
  </m5-clinical-study-reports>
</ectd:ectd>
