<?xml version="1.0" encoding="UTF-8"?>
<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:def="http://www.cdisc.org/ns/def/v2.0"
  xmlns:xlink="http://www.w3.org/1999/xlink">
<Study OID="S"><MetaDataVersion OID="M" def:DefineVersion="2.0.0" def:StandardName="ADaM-IG">
<ItemGroupDef OID="IG.adsl" Name="ADSL" def:ArchiveLocationID="LF.adsl">
  <ItemRef ItemOID="IT.adsl.STUDYID" Mandatory="No"/>
  <def:leaf ID="LF.adsl" xlink:href="adsl.xpt"/>
</ItemGroupDef>
<ItemGroupDef OID="IG.adae" Name="ADAE" def:ArchiveLocationID="LF.adae">
  <ItemRef ItemOID="IT.adae.STUDYID" Mandatory="No"/>
  <def:leaf ID="LF.adae" xlink:href="adae.xpt"/>
</ItemGroupDef>
<ItemDef OID="IT.adsl.STUDYID" Name="STUDYID" DataType="text"/>
<ItemDef OID="IT.adae.STUDYID" Name="STUDYID" DataType="text"/>
</MetaDataVersion></Study>
</ODM>
