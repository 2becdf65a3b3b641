import pytest

from trc_hooks.ectd.v4 import code_lists, vocabulary


def test_the_lists_are_whole():
    assert len(vocabulary.HEADING_LISTS[1].codes) == 124
    assert len(vocabulary.CODE_LISTS["ich_document_type"].codes) == 93
    assert "ich_document_type_65" not in vocabulary.CODE_LISTS["ich_document_type"].codes


def test_the_tables_agree_on_the_types_of_keyword():
    names = {
        *code_lists.SENDER_DEFINED_TYPES.values(),
        *(code_list.name for code_list in vocabulary.KEYWORD_LISTS.values()),
    }
    assert {name for types in vocabulary.KEYWORD_TYPES_BY_HEADING.values() for name in types.allowed} <= names
    listed = (
        *vocabulary.CODE_LISTS["ich_keyword_type"].codes,
        *vocabulary.CODE_LISTS["us_keyword_definition_type"].codes,
    )
    assert tuple(code_lists.SENDER_DEFINED_TYPES) == listed


@pytest.mark.parametrize(
    ("heading", "section"), [("ich_3.2.s.1", "3.2.s.1"), ("us_1.2", "1.2"), ("ich_5_3_1_1", "5.3.1.1"), ("x", "")]
)
def test_sections(heading, section):
    assert vocabulary.section_of_heading(heading) == section
