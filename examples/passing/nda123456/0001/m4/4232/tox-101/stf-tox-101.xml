<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE ectd:study SYSTEM "../../../util/dtd/ich-stf-v2-2.dtd">
<ectd:study xmlns:ectd="http://www.ich.org/ectd" xmlns:xlink="http://www.w3.org/1999/xlink">
  <study-identifier>
    <title>28-day oral toxicity study in rats</title>
    <study-id>TOX-101</study-id>
  </study-identifier>
  <study-document>
    <doc-content xlink:href="../../../index.xml#id-55a4596d37">
      <file-tag name="pre-clinical-study-report" info-type="ich"/>
    </doc-content>
    <doc-content xlink:href="../../../index.xml#id-31649ebc6e">
      <file-tag name="data-tabulation-dataset-legacy" info-type="us"/>
    </doc-content>
  </study-document>
</ectd:study>
