<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE ectd:study SYSTEM "../../../util/dtd/ich-stf-v2-2.dtd">
<ectd:study xmlns:ectd="http://www.ich.org/ectd" xmlns:xlink="http://www.w3.org/1999/xlink">
  <study-identifier>
    <title>Placebo-controlled efficacy trial</title>
    <study-id>ABC-201</study-id>
  </study-identifier>
  <study-document>
    <doc-content xlink:href="../../../index.xml#id-726c85c411">
      <file-tag name="data-tabulation-dataset-sdtm" info-type="us"/>
    </doc-content>
  </study-document>
</ectd:study>
