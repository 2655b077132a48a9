import csv

import numpy as np
import pytest

from colbase import InputError, read_motion

PEER = "PEER RECORD\nSomewhere, 0\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS=  3, DT= .0200 SEC\n"
JMA = "SITE CODE= 試験,33.0,131.1\n LAT.= 32.8\n SAMPLING RATE= 50Hz\n UNIT  = gal(cm/s/s)\n NS,EW,UD\n1,2,3\n4,5,6\n"
KNET = (
    "Origin Time       2000/01/01 00:00:00\nStation Code      TST001\nSampling Freq(Hz) 4Hz\nDuration Time(s)  2\n"
    "Dir.              5\nScale Factor      2000(gal)/1000\nMax. Acc. (gal)   6.000\nMemo.\n"
    "  103  100  99  98\n  100  100  100  100\n"
)


@pytest.mark.parametrize(
    "text",
    [
        PEER + " .1E+00 -.25E+00\n .5E-01\n",
        PEER + ".1D+00-.25D+00 .05 0.0 0.0\n*** End Data ***\n",
        PEER.replace("NPTS=  3, DT= .0200 SEC", "   3   0.0200   NPTS, DT") + ".1 -.25 .05\n",
        "time (s),acceleration (g)\n0,0.1\n0.02,-0.25\n0.04,0.05\n",
        "acc [g];t [ms];note\n0,1;0;a\n-0,25;20;\n0,05;40;b\n",
        "時刻\t加速度\ns\tg\n5.00\t0.1\n5.02\t−0.25\n\n5.04\t０.０５\n",
        "# dt = 0.02 s\n# unit: g\n0.1\n-0.25\n0.05\n",
    ],
)
def test_files_that_describe_themselves(saved, text):
    motion = read_motion(saved(text))
    np.testing.assert_allclose(motion, [980.665, -2451.6625, 490.3325])
    assert motion.time.values.tolist() == [0, 0.02, 0.04]
    assert (motion.attrs["units"], motion.attrs["time_step"], motion.attrs["name"]) == ("mm/s²", 0.02, "file")


def test_knet_is_scaled_and_loses_its_mean(saved):
    motion = read_motion(saved(KNET))
    assert motion.values.tolist() == [60, 0, -20, -40, 0, 0, 0, 0]
    assert (motion.time_step, motion.component) == (0.25, "EW")


def test_jma_components(saved):
    path = saved(JMA, "cp932")
    assert read_motion(path, component="e-w").values.tolist() == [20, 50]
    with pytest.raises(InputError, match="components NS, EW, UD"):
        read_motion(path)


def test_rounded_times_and_sample_numbers(saved):
    path = saved("".join(f"{k / 128:.3f} 1\n" for k in range(2000)))
    assert read_motion(path, unit="gal").time_step == pytest.approx(1 / 128, rel=1e-4)
    assert read_motion(saved("1 5\n2 6\n3 7\n"), unit="gal", time_step="10 ms").time.values[-1] == 0.02


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1\n2\n", {}, "does not give its unit or time step"),
        ("1\n2\n", {"unit": "gal"}, "time_step="),
        ("1 5\n2 6\n3 7\n", {"unit": "gal"}, "time_step="),
        ("1\n2\n", {"unit": "kine", "time_step": 0.01}, "wrong unit"),
        ("1\n2\n", {"unit": "gal", "time_step": 0}, "impossible"),
        ("1\n2\n\n4\n", {"unit": "gal", "time_step": 0.01}, "line 3 is empty"),
        ("1\nnan\n", {"unit": "gal", "time_step": 0.01}, "line 2: 'nan'"),
        ("1 2 3\n4 5 6\n", {"unit": "gal", "time_step": 0.01}, "3 numbers"),
        ("0 1\n0.01 2\n0.02 3\n0.04 4\n", {"unit": "gal"}, "uneven: sample 4"),
        ("0 1\n0.01 2\n0.02\n", {"unit": "gal"}, "line 3 has 1"),
        ("0 1\n10 2\n20 3\n", {"unit": "gal"}, "too long"),
        ("0 1\n0.01 2\n", {"unit": "gal", "time_step": 0.02}, "disagree"),
        ("t,a (gal)\n0.00,about 1.5\n0.01,2\n0.02,3\n", {}, "line 2"),
        ("t,velocity\n0,1\n0.01,2\n", {"unit": "gal"}, "not an acceleration"),
        (PEER + "1 2 3\n", {"unit": "gal"}, "the file says 'G'"),
        (PEER + "1 2\n", {}, "NPTS = 3, but 2"),
        (PEER + "100 818 3\n", {}, "unit is false"),
        (PEER.replace("ACCELERATION", "VELOCITY") + "1 2 3\n", {}, "velocity record"),
        (KNET.rpartition("  100  100  100  100")[0], {}, "8 samples, but 4"),
        (KNET.replace("6.000", "60.00"), {}, "peak of 60"),
        (KNET, {"component": "NS"}, "holds component EW"),
    ],
)
def test_refusals(saved, text, options, message):
    with pytest.raises(InputError, match=message):
        read_motion(saved(text), **options)


def test_too_many_samples(saved):
    with pytest.raises(InputError, match="5,000,000"):
        read_motion(saved("1\n" * 5_000_001), unit="gal", time_step=0.01)


def test_real_records_match_their_index(shared):
    with (shared / "motions" / "index.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["file"] != "KOBE_NS1.AT2"]
    unstated = {"kob.ns": {"unit": "gal"}, "takatori.NS": {"unit": "gal"}}
    unstated["elcentro_ns_gal.txt"] = {"unit": "gal", "time_step": 0.02}
    assert len(rows) == 14
    for row in rows:
        options = unstated.get(row["file"], {})
        motion = read_motion(shared / "motions" / row["file"], component=row["component"] or None, **options)
        assert (motion.size, motion.time_step) == (int(row["samples"]), float(row["time_step_s"])), row["file"]
        assert abs(motion).max() / 10 == pytest.approx(float(row["peak_gal"]), abs=0.0051), row["file"]
    with pytest.raises(InputError, match=r"header is false.*10102.*2567.*818"):
        read_motion(shared / "motions" / "KOBE_NS1.AT2")
