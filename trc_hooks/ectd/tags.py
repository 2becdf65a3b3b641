"""The file-tags that ICH and FDA allow (valid values, version 6.0), and the ones the rules turn on."""

SDTM = "data-tabulation-dataset-sdtm"
SEND = "data-tabulation-dataset-send"
ADAM = "analysis-dataset-adam"
TABULATION_DEFINE = "data-tabulation-data-definition"
ANALYSIS_DEFINE = "analysis-data-definition"
TABULATION_LEGACY = "data-tabulation-dataset-legacy"
ANALYSIS_LEGACY = "analysis-dataset-legacy"
LISTING = "data-listing-dataset"
LISTING_DEFINE = "data-listing-data-definition"

STANDARD_DATASETS = frozenset((SDTM, SEND, ADAM))
REPORTS = ("pre-clinical-study-report", "legacy-clinical-study-report", "study-report-body")

_DOCUMENTS = """
    abnormal-lab-values-patient-list abuse-liability adverse-event-listings adverse-event-patient-list
    analysis-data-reviewers-guide analysis-program animal-rule-efficacy animal-rule-natural-history annotated-crf
    antibacterial antibody antiviral assay-validation audit-certificates-report available-on-request bimo biomarkers
    case-report-forms complete-patient-list compliance-and-drug-concentration-data cp-general csr_other
    data-monitoring-review-committees demographic-data device-information diagnostic-tests discontinued-patients
    drug-drug-interaction-study ecg foreign-clinical-studies-not-under-ind gene-therapy healthcare-utilization
    hepatic-impairment-study HF-validation-other HF-validation-protocol HF-validation-report iec-irb-consent-form-list
    image individual-efficacy-response-data inter-laboratory-standardisation-methods-quality-assurance iscp ise isi iss
    list-description-investigator-site list-patients-with-batches listing-individual-laboratory-measurements-by-patient
    mass-balance-study nonstandard-safety-study other-data-not-specified patient-reported-outcomes
    patients-excluded-from-efficacy-analysis pbbm-report pbpk-report pd-invitro-study pd-invivo-study pharmacodynamics
    pharmacogenomics pharmacokinetics PK-PD-relationship pm-description population-pk-report population-pkpd-report
    protocol-deviations protocol-or-amendment publications-based-on-study publications-referenced-in-report qsp-report
    qt-clinical-study qt-invitro-study quality-of-life randomisation-scheme renal-impairment-study safety-report
    sample-case-report-form serious-adverse-event-patient-list signatures-investigators special-pathogen
    specialty-report statistical-methods-interim-analysis-plan stem-cells study-data-reviewers-guide subject-profiles
    synopsis weight-of-evidence
"""

NOT_STANDARDIZED = frozenset((TABULATION_LEGACY, ANALYSIS_LEGACY, LISTING, LISTING_DEFINE))
VALID = STANDARD_DATASETS | NOT_STANDARDIZED | {TABULATION_DEFINE, ANALYSIS_DEFINE, *REPORTS, *_DOCUMENTS.split()}
