import pytest

from reading import read, refusal, sizes

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "text",
    [
        "size\n5\n2.5\n1200\n",
        "5\n2.5\n1200",
        "5\n2,5\n1\u00a0200",
        "Size (kg)\n5,0\n2,5\n1.200,0\n",
        "5, 2.5, 1200\n",
        "5 2.5 1200\n",
        "name,size\nAnn,5\nBo,2.5\nCy,1200\n",
        "NAME;SIZES\r\nAnn;5\r\nBo;2,5\r\nCy;1.200\r\n",
        "name\tsize\nAnn, Dr\t5\nBo\t5/2\nCy\t1.2e3\n",
        "name|size\nAnn|5\nBo|2.5\nCy|1'200\n",
        "name  size\nAnn      5\nBo     2.5\nCy    1200\n",
        '"name" , "size" \n"Ann\nLee" , "5" \n"B""o",2.5\nCy,"1,200"\n',
        "sep=:\nname:size\nAnn:5\nBo:2.5\nCy:1200\n",
        "# exported, 2024\nAnn,5\n# the small one\nBo,2.5\nCy,1200\n",
        "Sizes\nname,length\nAnn,5\nBo,2.5\nCy,1200\n",
        "Sizes\nsize\n5\n2.5\n1200\n",
        "Our stock\n\nlength\n5\n2.5\n1200\n",
        "Stock,2024\n\n,name,size,\n,,,\n,Ann,5,\n\n,Bo,2.5,\n,Cy,1200,\n",
        "id,length\n17,5\n4,2.5\n9,1200\n",
        ",length\n0,5\n1,2.5\n2,1200\n",
        "item,length\n1,5\n2,2.5\n3,1200\n",
        "state,votes\nAnn,5\nBo,2.5\nCy,1200\n",
        "price,size\n1,5\n7,2.5\n3,1200\n",
        "name,size\nAnn,5\nBo,2.5\nCy,1200\nTotal:,1207.5\n",
        "id,size,count\n1,5,1\n2,2.5,1\n3,1200,1\n4,7,0\nTOTAL,,3\n",
        "size\n\uff15\n\uff12\uff0e\uff15\n1200\n",
        "```csv\nsize\n5\n2.5\n1200\n```\n",
    ],
)
def test_a_table_as_people_save_it_gives_the_same_sizes(text):
    assert sizes(text) == ["5", "5/2", "1200"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,5\n7,2\n", "line 1: the size may be in several columns; choose with --column"),
        ("size,Size\n1,5\n", "several columns"),
        ("pos,length\n1,five\n2,three\n", "no column is plainly the size"),
        ("name,count\nAnn,5\n", "no column is plainly the size"),
        ("size,count,qty\n5,3,3\n", "mean the same"),
        ("5,3\n2,3\n", "line 1: '5,3' may be one number or two cells"),
        ("size count\n5 100\n2 300\n", "line 2: '5 100' may be one number or two cells"),
        ("name,size\nAnn,1,234\nBo,5\n", "line 2: 3 cells in a table of 2 columns"),
        ("name,size,\nAnn,1,234\nBo,5,\n", "line 2: 3 cells in a table of 2 columns"),
        ("name;size\nAnn;12\nBo;1.234\n", "line 3: '1.234' is ambiguous: give --decimal"),
        ('name,size\nAnn,"1,234"\n', "line 2: '1,234' is ambiguous"),
        ("name;size\nAnn;1,5\nBo;2.5\n", "line 3: '2.5' is not a number where the decimal mark is ','"),
        ("name,size\nAnn,5\nBo,\n", "line 3: the size is missing in 'Bo'"),
        ("size,count\n5,\n2,3\n", "line 2: the count is missing"),
        ("size,count\n5,1.5\n", "line 2: the count '1.5' is not a whole number"),
        ("size,count\n5,1000000000000\n", "line 2: the count '1000000000000' makes over 10,000,000 players"),
        ("size,count\n5,3\n\n0,2\n", "line 4: sizes: 0 is not above zero"),
        ("size\n5\n1e999999999\n", "line 3: the exponent"),
        ("size\n5\n" + "9" * 1001, "line 3: '9999"),
        ("NaN\n5\n3\n", "line 1: 'NaN' is neither a number nor plainly a header"),
        ("5x\n5\n3\n", "line 1: '5x' is neither"),
        ("5\n3\n#N/A\n7\n", "line 3: '#N/A' is not a finite number"),
        ("state,votes\nOhio,nine\nUtah,6\n", "line 2: 'nine' is not a finite number"),
        ("Ann,\nBo,3\n", "line 1: '' is neither"),
        ("state,2020\nOhio,18\nUtah,6\n", "line 1: '2020' is neither a number nor plainly a header; if"),
        ("name,size\nAnn,5\nBo,3\nTotal,9\n", "line 4: this looks like a total, but is not the sum"),
        ("id,name,size\n1,Ann,5\n2,Bo,3\n3,Average,4\n", "line 4: 'Average' looks like a summary"),
        ('name,size\nAnn,5\n"Bo,3\nCy,2\n', "line 3: a quotation mark is not closed"),
        ("name,size\n", "line 1: there are no rows below the header"),
        ("hello\n", "line 1: found no numbers"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_line_and_cause(text, cause):
    assert cause in refusal(text, volume=99)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("a,b\n1,5\n7,2\n", {"column": "B", "count_column": "none"}, ["5", "2"]),
        ("a,b\n1,5\n7,2\n", {"column": 1, "count_column": False}, ["1", "7"]),
        ("5,3\n2,4\n", {"column": "2", "count_column": 1}, list("3333344")),
        ("5,3\n2,4\n", {"decimal": ","}, ["53/10", "12/5"]),
        ("state,2010,2020\nOhio,18,17\n", {"column": "2020"}, ["17"]),
        ("size,n\n5,3\n", {"count_column": "None"}, ["5"]),
        ("name,count\nAnn,5\n", {"column": "count"}, ["5"]),
        ("size\n1.234\n", {"decimal": ","}, ["1234"]),
        ("size\n1.234\n", {"decimal": "point"}, ["617/500"]),
        ("name,size\nAnn,1.234\n", {}, ["617/500"]),
    ],
)
def test_options_settle_a_doubt(text, options, expected):
    assert sizes(text, **options) == expected


def test_copies_are_numbered_without_taking_another_name():
    game = read("name,size,count\nrod,5,2\nrod #1,3,1\n,2,1\nbar,1,1\nTotal,16,5\n", volume=6)
    assert game.sizes == (5, 5, 3, 2, 1)
    assert game.names == ("rod #2", "rod #3", "rod #1", "#1", "bar")


def test_only_words_that_tell_rows_apart_become_names():
    assert read("colour,day,size\nred,2024-01-02,5\nred,2024-01-03,2\n", volume=6).names is None
    assert read("colour,who,size\nred,Ann,5\nred,Bo,2\n", volume=6).names == ("Ann", "Bo")


def test_the_model_decides_which_columns_count():
    game = read("size,weight\n1,4\n1,2\n", "weighted-majority", quota="4")
    assert (game.weights, game.quota) == ((4, 2), 4)
    game = read("Family,size,count\na,5,2\nb,2,1\n", "families", volume=6)
    assert (game.families, game.names) == (("a", "a", "b"), None)


def test_a_last_row_that_may_be_a_total_is_kept_with_a_warning():
    with pytest.warns(UserWarning, match="sample, line 5: read as a player, but it is the sum"):
        assert sizes("size\n5\n3\n2\n10\n") == ["5", "3", "2", "10"]
