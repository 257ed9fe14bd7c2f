from support import SPECS, results


def test_a_cell_that_cannot_be_read_outranks_a_failed_requirement(tmp_path):
    (tmp_path / "r.csv").write_text("V,I,t\nx,0.1,30\n10,0.1,30\n")
    spoilt, too_warm = results(SPECS / "resistance.unc", tmp_path / "r.csv", status=1)
    assert (spoilt["verdict"], too_warm["verdict"]) == ("error", "invalid")
    assert "`x`" in spoilt["reason"]


def test_it_spoils_its_own_item_only(tmp_path):
    (tmp_path / "s.unc").write_text("input x: mm\nrecord serial: text\neach p { input z: g; check c: z > 0 or x > 0 }")
    (tmp_path / "r.csv").write_text("x;serial;z\n1;a;1\noops;c;2\n;c;3\n")
    rows = results(tmp_path / "s.unc", tmp_path / "r.csv", "--by", "serial", status=1)
    assert [row["verdict"] for row in rows] == ["pass", "error"]
