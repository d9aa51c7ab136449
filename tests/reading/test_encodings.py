"""A few names in a legacy code page come out as they were typed."""

import pytest

from slotfit import read
from slotfit.reading.formats.decoding import as_utf8
from slotfit.reading.options import Reading


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Jiří Novák,Tomáš Dvořák,Kateřina"),
        ("cp1250", "Kučera,Zdeněk,Růžena"),
        ("cp1250", "Jiří"),
        ("cp1250", "Kamiński"),
        ("cp1250", "Zieliński,Jędrzej"),
        ("cp1250", "Łukasz,Michał,Wiśniewski"),
        ("cp1250", "Kovačević,Babić"),
        ("cp1250", "Erdős,Szűcs,Győző"),
        ("iso8859_2", "Wiśniewski,Dąbrowski,Śliwa"),
        ("cp1250", "Bożena Jabłońska,Małgorzata Żółć"),
        ("cp1250", "Jędrzej"),
        ("cp1250", "Gaja Łaszcz,Sonia Związek"),
        ("cp1250", "Đurđa,Anđelko"),
        ("cp1250", "Novotný"),
        ("cp1250", "Matěj"),
        ("cp1250", "Ionică Tudor"),
        ("cp1254", "Ayşe Yılmaz,Mehmet Şahin,İbrahim Doğan"),
        ("cp1253", "Ξανθός Γρετός"),
        ("cp1252", "Friðfinnur Nikulásdóttir"),
        ("cp1252", "Benoît"),
        ("cp1252", "Hélène"),
        ("cp1252", "Irène,Geneviève,André"),
        ("cp1252", "Søren,José,María"),
        ("cp1252", "Peña,João,Niccolò"),
        ("cp1252", "Room 20 m²,Fee £5"),
        ("cp850", "Müller,Hélène,François,José,Björn"),
        ("mac_roman", "Müller,François,José"),
        ("cp1251", "Ольга"),
        ("cp1251", "малайский"),
        ("cp1251", "ИВАНОВ,ПЕТРОВА,СМИРНОВ"),
        ("koi8_r", "Иван Петров,Ольга"),
        ("cp866", "Сергей,Мария Иванова"),
        ("cp1253", "Γιώργος,Μαρία,Ελένη"),
        ("cp1255", "דוד כהן,שרה לוי"),
        ("cp1256", "محمد,فاطمة,خالد"),
        ("cp874", "สมชาย,วิชัย ใจดี"),
        ("gb18030", "王伟,李娜,张敏"),
        ("cp932", "佐藤,鈴木一郎,高橋"),
        ("cp949", "김민수,이서연"),
        ("cp950", "陳怡君,林志明"),
    ],
)
def test_names(tmp_path, encoding, names):
    rows = "".join(f"{name},9\n" for name in names.split(","))
    (path := tmp_path / "jobs.csv").write_bytes(f"id,deadline\n{rows}".encode(encoding))
    with pytest.warns(UserWarning, match="guessed the encoding"):
        assert ",".join(read(path).ids) == names


def test_a_calendar_line_folded_inside_a_letter():
    folded = b"BEGIN:VCALENDAR\r\nSUMMARY:M\xc3\r\n \xbcller\r\n"
    assert as_utf8(folded, Reading()).decode() == "BEGIN:VCALENDAR\nSUMMARY:Müller\n"
