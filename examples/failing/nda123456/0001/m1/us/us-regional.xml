<?xml version="1.0" encoding="UTF-8"?>
<fda-regional:fda-regional xmlns:fda-regional="http://www.ich.org/fda" xmlns:xlink="http://www.w3c.org/1999/xlink">
  <admin>
    <applicant-info>
      <id>000000000</id>
      <company-name>Example sponsor</company-name>
      <applicant-contacts>
        <applicant-contact>
          <applicant-contact-name applicant-contact-type="fdaact1">Regulatory affairs</applicant-contact-name>
          <telephones><telephone telephone-number-type="fdatnt1">000-000-0000</telephone></telephones>
          <emails><email>regulatory@example.com</email></emails>
        </applicant-contact>
      </applicant-contacts>
    </applicant-info>
    <application-set>
      <application application-containing-files="true">
        <application-information>
          <application-number application-type="fdaat1">123456</application-number>
        </application-information>
        <submission-information>
          <submission-id submission-type="fdast1">0001</submission-id>
          <sequence-number submission-sub-type="fdasst4">0001</sequence-number>
          <form form-type="fdaft2">
            <leaf ID="id-23a7e3232c" operation="new" xlink:href="356h.pdf" checksum-type="md5" checksum="f21e9bb37d877e9d1f349b20d1eff326">
              <title>356h.pdf</title>
            </leaf>
          </form>
        </submission-information>
      </application>
    </application-set>
  </admin>
</fda-regional:fda-regional>
