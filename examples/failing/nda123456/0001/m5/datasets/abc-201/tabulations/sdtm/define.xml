<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3"/>
