<?xml version="1.0" encoding="UTF-8"?>
<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:def="http://www.cdisc.org/ns/def/v2.0"
  xmlns:xlink="http://www.w3.org/1999/xlink">
<Study OID="S"><MetaDataVersion OID="M" def:DefineVersion="2.0.0" def:StandardName="SDTM-IG">
<ItemGroupDef OID="IG.dm" Name="DM" def:ArchiveLocationID="LF.dm">
  <ItemRef ItemOID="IT.dm.STUDYID" Mandatory="No"/>
  <def:leaf ID="LF.dm" xlink:href="dm.xpt"/>
</ItemGroupDef>
<ItemGroupDef OID="IG.ex" Name="EX" def:ArchiveLocationID="LF.ex">
  <ItemRef ItemOID="IT.ex.STUDYID" Mandatory="No"/>
  <def:leaf ID="LF.ex" xlink:href="ex.xpt"/>
</ItemGroupDef>
<ItemGroupDef OID="IG.ts" Name="TS" def:ArchiveLocationID="LF.ts">
  <ItemRef ItemOID="IT.ts.STUDYID" Mandatory="No"/>
  <ItemRef ItemOID="IT.ts.DOMAIN" Mandatory="No"/>
  <ItemRef ItemOID="IT.ts.TSPARMCD" Mandatory="No"/>
  <ItemRef ItemOID="IT.ts.TSVAL" Mandatory="No"/>
  <ItemRef ItemOID="IT.ts.TSVALNF" Mandatory="No"/>
  <def:leaf ID="LF.ts" xlink:href="ts.xpt"/>
</ItemGroupDef>
<ItemDef OID="IT.dm.STUDYID" Name="STUDYID" DataType="text"/>
<ItemDef OID="IT.ex.STUDYID" Name="STUDYID" DataType="text"/>
<ItemDef OID="IT.ts.STUDYID" Name="STUDYID" DataType="text"/>
<ItemDef OID="IT.ts.DOMAIN" Name="DOMAIN" DataType="text"/>
<ItemDef OID="IT.ts.TSPARMCD" Name="TSPARMCD" DataType="text"/>
<ItemDef OID="IT.ts.TSVAL" Name="TSVAL" DataType="text"/>
<ItemDef OID="IT.ts.TSVALNF" Name="TSVALNF" DataType="text"/>
</MetaDataVersion></Study>
</ODM>
