"""`catalan verify`"""

import gzip
import io
import subprocess
import sys
from functools import cache
from itertools import product

import flint
import pytest
from digit_files import EULER, LAYOUTS, b_file, in_groups, rows
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import PROGRAM, catalan_digits, truncated

from catalancli import CannotRunError, CatalanError, InputError
from catalancli.api.value_kinds import named_value
from catalancli.jobs.workplace import Workplace
from catalancli.verification.file_check import check_file
from catalancli.verification.subject import Subject

G = catalan_digits(3000)[2:]
PLACES = G[:123]
# Near the start, the ends of groups and lines, and the end.
SPOTS = (*range(1, 7), 9, 10, 49, 50, 51, 59, 60, 66, 67, 99, 100, 103, 109, *range(117, 123))
every_layout = pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)


@cache
class Known(Subject):
    """Its places are computed once for all tests."""

    def __init__(self, chi="4"):
        super().__init__(lambda: named_value(chi=chi), None, False, Workplace(1))
        self.compute = cache(self._compute)

    def _compute(self, places, base):
        if places > 10**5:
            raise CannotRunError("too long for a test")
        return super()._compute(places, base)


def finding_for(content):
    data = content if isinstance(content, bytes) else content.encode()
    return check_file(io.BytesIO(data), 10, Known()).findings[0]


def mismatch_in(content):
    wrong = finding_for(content).mismatch
    return wrong.place, wrong.line, wrong.found, wrong.expected


def changed(places, index):
    """Never by 1, which could be a rounding."""
    return places[:index] + str((int(places[index]) + 5) % 10) + places[index + 1 :]


def right(places, rounded=False):
    return {"places": places, "first_mismatch": None, "rounded": rounded}


@every_layout
def test_layout_is_read_whole(report, layout):
    assert report(layout(PLACES)) == right(123)


@every_layout
def test_any_wrong_digit_is_found_with_its_place_and_line(layout):
    text = layout(PLACES)
    for index in (0, *SPOTS):
        damaged = layout(changed(PLACES, index))
        offset = next(i for i, (a, b) in enumerate(zip(text, damaged, strict=True)) if a != b)
        line = text.count("\n", 0, offset) + 1
        assert mismatch_in(damaged) == (index + 1, line, damaged[offset], text[offset])


@every_layout
@pytest.mark.parametrize("replaced", [0, 1], ids=["inserted", "replacing"])
def test_a_stray_letter_anywhere_is_reported_with_its_line(layout, replaced):
    for index in SPOTS:
        text = layout(PLACES[:index] + "Z" + PLACES[index + replaced :])
        line = text.count("\n", 0, text.index("Z")) + 1
        with pytest.raises(InputError, match=rf"line {line}\b"):
            finding_for(text)


@every_layout
def test_no_stray_character_lets_a_part_pass(layout):
    for stray, index in product("eI.,-?:`é", (0, 1, 3, 49, 50, 51, 60, 100, 101, 118)):
        text = layout(PLACES[:index] + stray + PLACES[index + 1 :])
        try:
            finding = finding_for(text)
        except InputError:
            continue
        assert finding.mismatch, text


@every_layout
def test_a_lost_digit_fails(layout):
    for index in (0, 1, 5, 60, 121):
        assert finding_for(layout(G[:index] + G[index + 1 : 124])).mismatch


@pytest.mark.parametrize("rest", [G[500:1000], G[1500:2000], G[500:512]])
@pytest.mark.parametrize("gap", ["\n\n-- Page 2 --\n\n", "\nx", " ... ", "\n?\n"])
def test_digits_that_go_on_after_a_break_are_not_ignored(verify, gap, rest):
    code, out, err = verify("0." + "\n".join(rows(G[:500], 50)) + gap + rest)
    assert (code, out) == (2, "")
    assert "the digits are interrupted" in err


def test_words_of_the_verdicts(verify):
    assert verify(f"0.{G}") == (0, "all 3,000 places of G are right\n", "")
    assert verify("0.916") == (0, "all 3 places of G are right; the last is rounded up\n", "")
    code, out, _ = verify("0." + in_groups(changed(G, 1233)))
    assert code == 1
    assert out.startswith(f"wrong at place 1,234, line 25: found '{changed(G, 1233)[1233]}', ")
    assert f"expected '{G[1233]}'" in out


def test_hexadecimal(verify, report):
    text = catalan_digits(200, 16)
    assert report(text, "--base 16") == right(200)
    assert report(f"Catalan:\n{text.upper()} and\nEnd of file\n", "--base 16") == right(200)
    assert "--base 16" in verify(text).err
    assert verify(text[:100] + "g" + text[101:], "--base 16").code == 2


def test_a_machine_number_of_mathematica(report):
    assert report("0.915965594177219`") == right(15)
    assert report("9.1596559417721901505460351`20.*^-1") == right(20)


VALUES = ["", "--chi 8", "--chi 5.2", "--chi 5.3", "--logtan 1/7", "--logtan 0", "--clausen 1e-9"]


@pytest.mark.parametrize("value", VALUES)
@pytest.mark.parametrize("layout", ["plain", "digits", "grouped", "bfile", "json"])
@pytest.mark.parametrize("base", [2, 10, 36])
def test_our_own_formats(catalan, report, value, layout, base):
    options = f"{value} --base {base}"
    for places, more in ((1, ""), (100, ""), (57, "--round")):
        text = catalan(f"compute --digits {places} --format {layout} {options} {more}").out
        fields = report(text, options)
        assert (fields["places"], fields["first_mismatch"]) == (places, None)


@pytest.mark.parametrize("value", ["", "--chi 8", "--chi 5.2", "--clausen 1e-9"])
@pytest.mark.parametrize("layout", ["grouped", "bfile", "json"])
@pytest.mark.parametrize("tail", [3, 70])
def test_a_tail_with_positions_is_checked_where_it_stands(catalan, report, value, layout, tail):
    text = catalan(f"compute --digits 1010 --tail {tail} --format {layout} {value}").out
    assert report(text, value) == right(tail) | {"first_place": 1011 - tail}


def test_a_tail_without_positions_fails_and_says_why(catalan, verify):
    code, out, _ = verify(catalan("compute --digits 1000 --tail 30").out)
    assert code == 1
    assert "bare digits must start at place 1" in out


@pytest.mark.parametrize("form", ["{}\n{}\n", "%1 = {} + {}*I\n", "z = ({} + {}j), 2 parts\n"])
def test_both_parts_of_a_complex_value_count(report, form):
    with flint.ctx.workprec(400):
        value = flint.dirichlet_char(5, 2).l(2)
    real, imaginary = truncated(value.real, 60), truncated(value.imag, 60)
    assert report(form.format(real, imaginary), "--chi 5.2") == right(60)
    for wrong, place in ((changed(imaginary, 31), 30), (EULER, 1)):
        fields = report(form.format(real, wrong), "--chi 5.2")
        assert (fields["first_mismatch"], fields["part"]) == (place, "imaginary")
    assert report(form.format(real, imaginary), "--chi 5.3")["part"] == "imaginary"
    assert report(f"{real} - {imaginary}*I", "--chi 5.3") == right(60)
    assert "no imaginary part" in report(real, "--chi 5.2")["notes"][0]


def test_a_sign_counts_where_the_layout_has_one(catalan, report):
    text = catalan("compute --logtan 1/7").out
    assert report(text[1:], "--logtan 1/7")["expected"] == "-0."
    assert report(text.replace("-", "\u2212"), "--logtan 1/7") == right(50)
    assert "no sign" in report(text[3:], "--logtan 1/7")["notes"][0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"No digits in these 6 words.", "no number"),
        (b"0", "no places"),
        (bytes(range(256)), "binary"),
        (b"0." + G.encode() * 2 + b"\n\0\0\0", "line 2 holds binary"),
        (b"PK\x03\x04", "zip"),
        (gzip.compress(G.encode())[:-20], "cut short"),
        (f"0.{G}".encode("utf-16")[:-1], "UTF-16"),
        (b_file(PLACES).replace("\n7 9\n", "\n").replace("\n8 1\n", "\n"), "is due"),
        (b_file(PLACES) + "123 14\n", "no digit in base 10"),
        ('{"value": "0.ea", "digits": 2, "base": 16, "method": "zuniga"}', "add --base 16"),
    ],
    ids=lambda item: item if isinstance(item, str) and len(item) < 25 else "",
)
def test_an_unreadable_file_names_the_cause(verify, content, cause):
    code, out, err = verify(content)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_missing_file_or_a_folder(catalan, tmp_path):
    for path, cause in ((tmp_path / "missing", "cannot read"), (tmp_path, "without .ycd files")):
        code, _, err = catalan("verify", path)
        assert code == 2
        assert str(path) in err
        assert cause in err


def test_lines_are_counted_across_blocks():
    places = catalan_digits(66_000)[2:]
    for name in ("groups", "positions after", "oeis list", "b-file"):
        text = LAYOUTS[name](changed(places, 65_999))
        line = text.removesuffix("\n\n# end\n").rstrip().count("\n") + 1
        assert mismatch_in(text)[:2] == (66_000, line)
    assert mismatch_in(b_file(changed(places, 30_000)))[:2] == (30_001, 30_001)
    with pytest.raises(InputError, match="line 30001 has index 30002"):
        finding_for(b_file(places).replace("\n30000 ", "\n30002 "))


def test_standard_input():
    done = subprocess.run([*PROGRAM, "verify", "-"], input=gzip.compress(G.encode()), stdout=-1)
    assert (done.returncode, done.stdout) == (0, b"all 3,000 places of G are right\n")


PIECES = [
    *(bytes([byte]) for byte in b'0159.,-\\`:(){}"# \n\reEIx\0\x1b\xff'),
    *(b"0.", b"...", b"``", b"*^", b"e-", b" : ", b"0 9\n", b"1 1\n", b"9, 1, 5", b"\\\n", b"*I"),
    *(b"\xff\xfe", b"\x1f\x8b", b"# Imaginary part\n", b'{"method":"","digits":3,"value":"'),
    *(G[:12].encode(), G[12:40].encode()),
]


@settings(max_examples=400)
@given(
    st.binary() | st.lists(st.sampled_from(PIECES), max_size=14).map(b"".join),
    st.sampled_from([(10, "4"), (2, "4"), (36, "4"), (10, "5.2")]),
)
def test_any_bytes_give_a_verdict_or_a_clear_error(data, setting):
    try:
        verdict = check_file(io.BytesIO(data), setting[0], Known(setting[1]))
    except CatalanError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert all(found.mismatch or found.last > found.skipped for found in verdict.findings)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0.9159655941&what;8721901505", "interrupted"),
        ("0.91596559417721901505 ... 1111111111", "interrupted"),
        ("0.91596559417721901505 + 0.333*I", "complex"),
        ('{"value": "0.9159655941', "cut off"),
        ('{"value": "0.9159655941", "digits": 20, "method": "zuniga"}', "says 20 digits"),
    ],
)
def test_a_right_beginning_does_not_pass_for_the_whole(verify, content, cause):
    outcome = verify(content)
    assert outcome.code == 2 and cause in outcome.err


@pytest.mark.parametrize(
    "rest", [", 1000000 digits follow", " + 0.000*I", ", .5772156649", " (12345)"]
)
def test_what_follows_on_the_line_may_be_something_else(report, rest):
    assert report(f"0.91596559417721901505{rest}")["places"] == 20


def test_a_spaced_minus_in_an_equation_is_a_sign(verify):
    assert verify("G = - 0.91596559417721901505").code == 1
    assert verify("T = - 0.91596559417721901505", "--logtan 1/4")[::2] == (0, "")


def test_the_table_jobs_load_only_for_a_table():
    code = (
        "import catalancli, io, sys; assert catalancli.verify(io.BytesIO(b'0.9159'));"
        "assert not {'catalancli.jobs.table', 'catalancli.jobs.line_table'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
