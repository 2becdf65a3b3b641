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

TABULATION, ANALYSIS = "tabulation", "analysis"  # the two kinds of study data
STANDARD_DATASETS = frozenset((SDTM, SEND, ADAM))
REPORTS = ("pre-clinical-study-report", "legacy-clinical-study-report", "study-report-body")

_ICH_DOCUMENTS = """
    abuse-liability adverse-event-listings analysis-data-reviewers-guide animal-rule-efficacy
    animal-rule-natural-history antibody assay-validation audit-certificates-report available-on-request bimo
    biomarkers case-report-forms compliance-and-drug-concentration-data cp-general csr_other
    data-monitoring-review-committees demographic-data device-information diagnostic-tests discontinued-patients
    drug-drug-interaction-study gene-therapy healthcare-utilization hepatic-impairment-study iec-irb-consent-form-list
    individual-efficacy-response-data inter-laboratory-standardisation-methods-quality-assurance iscp isi
    list-description-investigator-site list-patients-with-batches
    listing-individual-laboratory-measurements-by-patient mass-balance-study nonstandard-safety-study
    other-data-not-specified patient-reported-outcomes patients-excluded-from-efficacy-analysis pbbm-report
    pbpk-report pd-invitro-study pd-invivo-study pharmacodynamics pharmacogenomics pharmacokinetics PK-PD-relationship
    population-pk-report population-pkpd-report protocol-deviations protocol-or-amendment publications-based-on-study
    publications-referenced-in-report qsp-report qt-clinical-study qt-invitro-study quality-of-life
    randomisation-scheme renal-impairment-study sample-case-report-form signatures-investigators specialty-report
    statistical-methods-interim-analysis-plan stem-cells study-data-reviewers-guide synopsis weight-of-evidence
"""
_US_DOCUMENTS = """
    analysis-program annotated-crf antibacterial antiviral ecg foreign-clinical-studies-not-under-ind
    HF-validation-other HF-validation-protocol HF-validation-report image ise iss pm-description safety-report
    special-pathogen subject-profiles
"""
_JP_DOCUMENTS = """
    abnormal-lab-values-patient-list adverse-event-patient-list complete-patient-list
    serious-adverse-event-patient-list
"""

NOT_STANDARDIZED = frozenset((TABULATION_LEGACY, ANALYSIS_LEGACY, LISTING, LISTING_DEFINE))
# Every tag for a dataset or its definition.
STUDY_DATA = STANDARD_DATASETS | NOT_STANDARDIZED | {TABULATION_DEFINE, ANALYSIS_DEFINE}
# The info-type that goes with each tag.
INFO_TYPES = {
    **dict.fromkeys((*REPORTS, *_ICH_DOCUMENTS.split()), "ich"),
    **dict.fromkeys((*STUDY_DATA, *_US_DOCUMENTS.split()), "us"),
    **dict.fromkeys(_JP_DOCUMENTS.split(), "jp"),
}
VALID = frozenset(INFO_TYPES)


def standard_tag_for(kind: str, is_define: bool, module: str) -> str:
    """Returns the file-tag for a standardized dataset or a define.xml of this kind of data, in module "4" or "5"."""
    if kind == ANALYSIS:
        return ANALYSIS_DEFINE if is_define else ADAM
    if is_define:
        return TABULATION_DEFINE
    return SEND if module == "4" else SDTM
