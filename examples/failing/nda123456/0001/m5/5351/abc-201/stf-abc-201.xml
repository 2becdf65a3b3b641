<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE ectd:study SYSTEM "../../../util/dtd/ich-stf-v2-2.dtd">
<ectd:study xmlns:ectd="http://www.ich.org/ectd" xmlns:xlink="http://www.w3.org/1999/xlink">
  <study-identifier>
    <title>Placebo-controlled efficacy trial</title>
    <study-id>ABC-201</study-id>
  </study-identifier>
  <study-document>
    <doc-content xlink:href="../../../index.xml#id-9dfa2c29f0">
      <file-tag name="study-report-body" info-type="ich"/>
    </doc-content>
    <doc-content xlink:href="../../../index.xml#id-b0717aebb0">
      <file-tag name="data-tabulation-dataset-sdtm" info-type="us"/>
    </doc-content>
    <doc-content xlink:href="../../../index.xml#id-429b8f36fd">
      <file-tag name="data-tabulation-dataset-sdtm" info-type="us"/>
    </doc-content>
    <doc-content xlink:href="../../../index.xml#id-704edc32f0">
      <file-tag name="data-tabulation-dataset-sdtm" info-type="us"/>
    </doc-content>
    <doc-content xlink:href="../../../index.xml#id-d7a537f8b2">
      <file-tag name="data-tabulation-dataset-sdtm" info-type="us"/>
    </doc-content>
    <doc-content xlink:href="../../../index.xml#id-66b5e95607">
      <file-tag name="analysis-dataset-adam" info-type="us"/>
    </doc-content>
    <doc-content xlink:href="../../../index.xml#id-93233bbd08">
      <file-tag name="analysis-dataset-adam" info-type="us"/>
    </doc-content>
    <doc-content xlink:href="../../../index.xml#id-49613ccf16">
      <file-tag name="analysis-data-definition" info-type="us"/>
    </doc-content>
  </study-document>
</ectd:study>
