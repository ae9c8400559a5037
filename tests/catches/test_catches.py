"""A file of catches reads rightly, or the error names the option that settles it."""

import urllib.error
import urllib.request

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose, assert_array_equal

import fishlab as fl
from fishlab.inputs.tables import MAX_BYTES

CLEAN = "year,catch,cpue\n2001,1200,1.5\n2002,950.5,\n2003,800,2.25\n"
COLUMNS = {"year": [2001, 2002, 2003], "catch": [1200, 950.5, 800]}
COLUMNS["index"] = [1.5, nan, 2.25]


def assert_reads(data, **changes):
    for name, values in (COLUMNS | changes).items():
        assert_array_equal(getattr(data, name), values)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("year,catch,cpue", "YR,Landings (t),Index"),
        CLEAN.replace("year,catch,cpue", "yr,ct,bt"),
        CLEAN.replace("year,catch,cpue", "Year,total_catch_t,CPUE_kg_per_hook"),
        CLEAN.replace("cpue", "Catch per unit effort"),
        CLEAN.replace(",\n", ",NA\n"),
        CLEAN.replace(",\n", ",-999.0\n"),
        CLEAN.replace(",\n", "\n"),
        CLEAN.replace("1200", '"1,200"'),
        CLEAN.replace("1200", "1.2E+03"),
        CLEAN.replace("1200", "1\u202f200"),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        CLEAN.replace(",\n", ",NA\n").replace(",", "  ").replace(".", ","),
        CLEAN.replace("2001", "2001/02").replace("2003", "2003-01-01"),
        CLEAN.replace("cpue\n", "cpue\n,tonnes,kg/h\n"),
        CLEAN.replace("2003", "# 2003,1,1\n\n,,\nyear,catch,cpue\n2003"),
        CLEAN.replace("2.25", "2.25,# provisional"),
        CLEAN.replace("950.5", "９５０．５"),
        "year\tcatch  cpue\n2001\t1200  1.5\n2002\t950.5  NA\n2003\t800  2.25\n",
        '"year" "catch" "cpue"\n"1" 2001 1200 1.5\n"2" 2002 950.5 NA\n'
        '"3" 2003 800 2.25\n',
        "index,year,catch,cpue\n0,2001,1200,1.5\n1,2002,950.5,\n2,2003,800,2.25\n",
        "stock,year,catch,cpue\n71,2001,1200,1.5\n64,2002,950.5,\n66,2003,800,2.25\n",
        "Catch by year\nYear,2024\n# year, catch and cpue\n\n" + CLEAN,
        CLEAN + "Total,2950.5,\n\nSource: logbooks, 2004\n1) provisional\n",
        "Catch and index by year\n# Year Catch (1000 t) CPUE\n2001 1200 1.5 # new\n"
        "2002 950.5 NA\n2003 800 2.25\nMade in 2004 by hand\n",
        "cpue,cpue_se,year,catch\n2.25,1,2003,800\n1.5,1,2001,1200\n,,2002,950.5\n",
        "year,catch,effort\n2001,1200,800\n2002,950.5,\n2003,800,355.55555555555554\n",
    ],
)
def test_ordinary_files(read, text):
    assert_reads(read(text))


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252", "mac_roman"])
def test_accents_in_a_title_do_not_matter(read, encoding):
    assert_reads(read("Atún, España\n" + CLEAN, saved_as=encoding))


ROWS = CLEAN.partition("\n")[2]
STACKED = "stock,year,catch,cpue\nling,2001,5,5\n" + "".join(
    f"cod,{row}\n" for row in ROWS.split()
)
TWICE = CLEAN + "2003,100,1.75\n"
THOUSANDS = "year;catch\n2001;1.200\n2002;950\n2003;800\n"
NO_INDEX = {"index": [nan] * 3}
# The file, what its error must say, the option that settles it, and what is then read.
AMBIGUOUS = [
    (
        CLEAN.replace("cpue", "cpue,survey").replace("1.5", "1.5,3"),
        "'cpue', 'survey'",
        {"index": "CPUE"},
        {},
    ),
    (
        CLEAN.replace("cpue", "cpue,cpue_north").replace("1.5", "1.5,3"),
        "'cpue_north'",
        {"index": "cpue"},
        {},
    ),
    (CLEAN.replace("cpue", "price index"), "'price index'", {"index": False}, NO_INDEX),
    (
        CLEAN.replace("catch", "catch limit"),
        "'catch limit'",
        {"catch": "catch limit"},
        {},
    ),
    (CLEAN.replace("cpue", "cpue (log)"), "'cpue .log.'", {"index": False}, NO_INDEX),
    (
        CLEAN.replace("cpue", "cpue_std,effort").replace("1.5", "1.5,3"),
        "effort='effort'",
        {"index": "cpue_std"},
        {},
    ),
    (
        STACKED.replace("ling,2001", "7,2004").replace("cod", "8"),
        "several stocks.*'7', '8'",
        {"where": {"stock": 8}},
        {},
    ),
    (
        CLEAN + "Haddock\nyear,catch,cpue\n2004,5,3\n",
        "line 6 starts a second",
        {"lines": (1, 5)},
        {},
    ),
    (CLEAN + "prov. 2004,5,3\n", "line 5", {"lines": (1, 4)}, {}),
    (CLEAN + "NA,5,3\n", "line 5", {"lines": (1, 4)}, {}),
    (CLEAN + "1904,5,3\n", "jump from 1904.*line 5", {"years": (2001, 2003)}, {}),
    (CLEAN.replace("year", "when"), "line 2.*'when'", {"year": "when"}, {}),
    (STACKED, "'ling', 'cod'", {"where": {"stock": "cod"}}, {}),
    (
        STACKED.replace("stock", "area"),
        "lines 2 and 3.*'area'",
        {"where": {"Area": "Cod"}},
        {},
    ),
    (
        CLEAN + "\nyear,effort\n2004,3\n",
        "line 6 starts a second",
        {"lines": (1, 5)},
        {},
    ),
    (TWICE, "lines 4 and 5", {"repeated": "first"}, {}),
    (
        TWICE,
        "2003 is repeated",
        {"repeated": "sum"},
        {"catch": [1200, 950.5, 900], "index": [1.5, nan, 2]},
    ),
    (
        TWICE,
        '"last"',
        {"repeated": "last"},
        {"catch": [1200, 950.5, 100], "index": [1.5, nan, 1.75]},
    ),
    (
        CLEAN.replace("950.5", "NA"),
        "line 3.*2002",
        {"missing_catch": "zero"},
        {"catch": [1200, 0, 800]},
    ),
    (
        CLEAN.replace("2002,950.5,", ""),
        "no catch for 2002",
        {"missing_catch": "interpolate"},
        {"catch": [1200, 1000, 800]},
    ),
    (CLEAN + "2004,,3\n", "line 5", {"years": (2001, 2003)}, {}),
    (CLEAN + "203,5,3\n", "line 5.*limit", {"years": (2001, 2003)}, {}),
    (CLEAN + "2OO4,5,3\n", "line 5", {"lines": (1, 4)}, {}),
    (CLEAN + "2004*,5,3\n", "line 5", {"lines": (1, 4)}, {}),
    (CLEAN + "2004;5;3\n", "line 5", {"lines": (1, 4)}, {}),
    (CLEAN.replace(",\n", ",0\n"), "line 3.*zero", {"zero_index": "missing"}, {}),
    (CLEAN.replace(",\n", ",-1\n"), "line 3.*negative", {"missing": -1}, {}),
    (
        CLEAN.replace(",\n", ",n.d.\n"),
        "line 3.*not a number",
        {"missing": ["n.d."]},
        {},
    ),
    (ROWS, "line 1", {"columns": ["year", "catch", "index"]}, {}),
    (
        THOUSANDS,
        "line 2.*1.2 or 1200",
        {"decimal": ","},
        NO_INDEX | {"catch": [1200, 950, 800]},
    ),
]


@pytest.mark.parametrize(("text", "message", "option", "changes"), AMBIGUOUS)
def test_ambiguous_files(read, text, message, option, changes):
    with pytest.raises(ValueError, match=message) as error:
        read(text)
    assert f"{next(iter(option))}=" in str(error.value)
    assert_reads(read(text, **option), **changes)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CLEAN.replace("1200", "1,200"), {}, "line 2 has 4 cells"),
        ("year catch cpue\n2001 5 1\n2002 4\n", {}, "line 3.*Write NA"),
        (CLEAN.replace("1.5", '"1,5"'), {}, "line 2 has '1,5'"),
        (CLEAN.replace("1200", "1e999"), {}, "not a number"),
        ("year,catch,effort\n2001,5,0\n", {}, "line 2.*no effort"),
        ("2001,2002,2003\n1,2,3\n4,5,6\n", {}, "lines 2 and 3 cover the same years"),
        ("year,catch,cpue\n", {}, "line 1 is the only one"),
        ("year,catch\n98,5\n99,6\n00,7\n", {}, "four digits"),
        (CLEAN, {"sheet": ("a", "b")}, "a name for each source"),
        (CLEAN, {"encoding": 1252}, "no encoding called 1252"),
        (CLEAN, {"index": "survey"}, "no columns called 'survey'"),
        (CLEAN, {"years": (1990, 1995)}, "no row within"),
        (CLEAN, {"repeated": "mean"}, "repeated must be"),
        (CLEAN, {"where": {"stock": "cod"}}, "where names the column"),
        (STACKED, {"where": {"stock": "hake"}}, "one of 'ling', 'cod'"),
        ("stock,2001,2002,2003\ncod,a,b,c\n", {}, "no numbers under them"),
        ("year,catch,cpue\n2001,NA,1\n2002,NA,2\n", {}, "has no catches"),
        ("year,catch\n2001,many\n", {}, "no row with a year and a number"),
        ("year,catch,catch\n2001,5,6\n", {}, "Name every column afresh"),
        ("2001,5\n2002,6\n", {"columns": ["when", "catch"]}, 'must be "year"'),
        (
            "year,catch,survey year,cpue\n2001,5,2001,1\n2002,6,soon,2\n",
            {},
            "line 3: 'soon' under 'survey year' is not a year",
        ),
        (CLEAN, {"index": "cpue", "effort": "cpue"}, "not both"),
        (CLEAN, {"years": (2001,)}, "years must be a pair"),
        (CLEAN, {"lines": (50, 60)}, "nothing within lines"),
    ],
)
def test_faults_are_named(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_a_long_record_shows_its_two_ends():
    record = fl.read_catches({"year": range(2000, 2020), "catch": range(20)})
    years = [line.split()[0] for line in repr(record).splitlines()[1:]]
    assert years == ["2000", "2001", "2002", "2003", "...", "2017", "2018", "2019"]
    assert "<td>2019</td><td>19</td><td></td>" in record._repr_html_()


@pytest.mark.filterwarnings("ignore:.*an index of abundance")
def test_two_files(read):
    catches = "Year;Catch\n2001;1200\n2002;950,5\n2003;800\n"
    assert_reads(read(catches, "yr,north\n1999,\n2001,1.5\n2003,2.25\n"))
    with pytest.raises(ValueError, match="1.csv, line 3: there is no catch for 2004"):
        read(catches, "yr,north\n2001,1.5\n2004,2\n")
    with pytest.raises(ValueError, match="give that first"):
        read("yr,north\n2001,1.5\n", catches)
    for heading in ("se", "log cpue"):
        with pytest.raises(ValueError, match=f"from '{heading}' with index="):
            read(catches, f"yr,{heading}\n2001,1.5\n")


def test_effort_in_a_second_file_divides_the_catch_beside_it(read):
    assert_reads(read(CLEAN, "yr,catch,effort\n2001,3,2\n2003,9,4\n"))
    assert_reads(read(CLEAN, "yr,effort\n2001,600\n2003,200\n"), index=[2, nan, 4])


def test_frames_dictionaries_and_workbooks(tmp_path):
    frame = pd.DataFrame(COLUMNS)
    by_year = frame.set_index("year")
    for source in (frame, by_year, by_year.rename_axis(None), frame.convert_dtypes()):
        assert_reads(fl.read_catches(source))
    assert_reads(fl.read_catches(COLUMNS))
    with pd.ExcelWriter(path := tmp_path / "cod.xlsx") as book:
        frame[["year", "catch"]].to_excel(book, sheet_name="Catch", startrow=2)
        frame[["year", "index"]].to_excel(book, sheet_name="Survey")
    assert_reads(fl.read_catches(path, path, sheet=("Catch", "Survey")))
    with pytest.raises(ValueError, match=r"lengths.*\[3, 1, 3\]"):
        fl.read_catches(COLUMNS | {"catch": [1]})
    with pytest.raises(TypeError, match="dictionary of columns"):
        fl.read_catches([1, 2])


def test_addresses(served, tmp_path):
    (tmp_path / "my cod.csv").write_text(CLEAN, encoding="utf-8")
    (tmp_path / "big.csv").write_bytes(b"1" * (MAX_BYTES + 1))
    assert_reads(fl.read_catches(f"{served}/my cod.csv"))
    with pytest.raises(ConnectionError, match="404"):
        fl.read_catches(f"{served}/hake.csv")
    with pytest.raises(ValueError, match="limit of 5 MB"):
        fl.read_catches(f"{served}/big.csv")
    with pytest.raises(ValueError, match="web page"):
        fl.read_catches(f"{served}/")


def test_no_network(served, monkeypatch):
    def offline(*args, **options):
        raise urllib.error.URLError("Name or service not known")

    monkeypatch.setattr(urllib.request, "urlopen", offline)
    with pytest.raises(ConnectionError, match=r"(?s)by hand.*catches\('cod.csv'\)"):
        fl.read_catches(f"{served}/cod.csv")


@pytest.mark.parametrize(
    ("name", "columns", "layout"),
    [
        ("yellowfin_schaefer1957.csv", [0, 1, 2], {}),
        ("PL4050.csv", [0, 2, 4], {}),
        ("westroughy.csv", [0, 1, 2], {"skiprows": 10, "nrows": 30}),
        ("albacore_biomass.dat", [0, 1, 2], {"sep": r"\s+"}),
        ("winter_flounder_georges_bank.csv", [0, 1, 2], {}),
        ("NamibianHake.dat", [0, 1, 2], {"sep": r"\s+"}),
    ],
)
def test_real_files_agree_with_pandas(real, name, columns, layout):
    frame = pd.read_csv(real / name, **layout)
    data = fl.read_catches(real / name)
    assert_allclose(np.c_[data.year, data.catch, data.index], frame.iloc[:, columns])


def test_swordfish_in_two_files(real):
    files = real / "CatchSWO_SA.csv", real / "cpueSWO_SA.csv"
    with pytest.raises(ValueError, match="'BRA_LL1'.*'SA_LL' with index="):
        fl.read_catches(*files)
    catch, indices = (pd.read_csv(f) for f in files)
    assert_allclose(fl.read_catches(files[0]).catch, catch["Catch"])
    for name in indices.columns[1:]:
        assert_allclose(fl.read_catches(*files, index=name).index, indices[name])
