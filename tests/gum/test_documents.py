import pytest

from labcal.gum import InputError, documents, examples


def test_scalars_are_read_by_yaml_1_2():
    read = documents.load("a: [1e-6, 010, 1:30, NO, y, 2020-01-01, '1.0', null, true, 1e999]")
    assert read == {"a": [1e-6, 10, "1:30", "NO", "y", "2020-01-01", "1.0", None, True, "1e999"]}


@pytest.mark.parametrize("text", ["value: 10.50", '{"value": 10.50}'])
def test_numbers_can_be_kept_as_typed(text):
    assert documents.load(text, as_typed=True) == {"value": "10.50"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_file_is_read_in_any_unicode_encoding(encoding):
    assert documents.load("unit: µΩ\r\n".encode(encoding)) == {"unit": "µΩ"}


def test_own_fields_go_over_merged_ones():
    assert documents.load("a: &a {k: 2, dof: 3}\nb: {k: 1, <<: *a}")["b"] == {"k": 1, "dof": 3}


@pytest.mark.parametrize("example", examples.all_examples(), ids=lambda example: example.key)
def test_a_dumped_document_reads_back_the_same(example):
    document = example.document | {"description": "1e-6"}
    assert documents.load(documents.dump(document)) == document


ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 40))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("k: 1\nk: 2", "Line 2.*twice"),
        ('{"k": 1, "k": 2}', "twice"),
        (ALIASES, "aliases"),
        ("a: &a [*a]", "anchor"),
        ("a: " + "[" * 40 + "]" * 40, "nested"),
        ("[" * 100_000, "nested"),
        ("a: !!python/name:os.getcwd", "tag"),
        ("unit: %RH", "quotes"),
        ("a: 1\n---\na: 2", "several"),
        ("- 1", "mapping"),
        ("", "mapping"),
        ("unit: µV".encode("cp1252"), "UTF-8"),
        (b" " * 20_000_001, "20 MB"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_file_is_refused_with_its_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        documents.load(source)
