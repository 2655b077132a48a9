import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import colbase
from colbase import InputError
from colbase.dynamics import _cases, example_frame, periods, pushover, seismic, time_history
from colbase.dynamics.motions import scale_motion, synthetic_motion
from colbase.units import kN


def test_sweep_runs_each_case_once_and_picks_from_it(monkeypatch):
    runs, shake = [], _cases.shake
    monkeypatch.setattr(_cases, "shake", lambda *arguments: runs.append(1) or shake(*arguments))
    found = colbase.sweep(
        seismic.peak_response, joint_factor=[0.75, 1.25], peak_velocity=[400, 610], storey=[1, 3], column_line=[1, 2, 5]
    )
    assert len(runs) == 4
    assert found.peak_drift_angle.dims == ("joint_factor", "peak_velocity", "storey")
    assert found.yielded_element.dims == ("joint_factor", "peak_velocity", "column_line")
    assert found.analysis_status.dims == ("joint_factor", "peak_velocity")
    alone = time_history(example_frame(1.25), scale_motion(synthetic_motion(), peak_velocity=610))
    for name, values in found.sel(joint_factor=1.25, peak_velocity=610).items():
        assert_array_equal(values, alone[name].sel({dim: values[dim] for dim in values.dims}))


def test_collapse_spoils_only_its_own_cell():
    found = seismic.peak_response(peak_velocity=[300, 3000])
    assert list(found.analysis_status) == ["completed", "collapsed"]
    assert list(np.isnan(found.peak_drift_angle)) == [False, True]
    assert list(np.isnan(found.stop_time)) == [True, False]


def test_record_files_are_read_scaled_together_and_read_again_when_changed(tmp_path):
    horizontal, vertical = synthetic_motion()[:800], synthetic_motion(component="vertical")[:800]
    files = {"record": tmp_path / "ns.txt", "vertical_record": tmp_path / "ud.txt"}
    for path, motion in zip(files.values(), (horizontal, vertical), strict=True):
        np.savetxt(path, motion.values / 10)
    inputs = {**files, "record_unit": "gal", "time_step": 0.01, "peak_acceleration": 2 * abs(horizontal).max().item()}
    expected = time_history(example_frame(), 2 * horizontal, 2 * vertical).max_axial_force[0, 0].item()
    assert seismic.peak_response(**inputs).max_axial_force == pytest.approx(expected, rel=1e-6)
    np.savetxt(files["vertical_record"], vertical.values[:400] / 5)
    assert seismic.peak_response(**inputs).max_axial_force != pytest.approx(expected, rel=1e-4)
    with pytest.raises(InputError, match="record_unit"):
        seismic.peak_response(record=files["record"], time_step=0.01)


def test_frame_may_be_an_object_or_a_table():
    frame = example_frame().with_bases("pinned")
    expected = periods(frame).period[:2]
    for given in (frame, frame.to_table()):
        assert_array_equal(colbase.sweep(seismic.natural_period, frame=given, mode=[1, 2]).period, expected)


def test_spring_ratio_runs_from_a_pin_to_a_fixed_base():
    springs = seismic.natural_period(base_type="spring", base_spring_ratio=[0, 26, np.inf]).period
    pinned, fixed = seismic.natural_period(base_type=["pinned", "fixed"]).period
    assert_allclose(springs[[0, 2]], [pinned, fixed])
    assert fixed < springs[1] < fixed / np.sqrt(0.9)


def test_pushover_state_is_read_at_the_first_storeys_drift():
    found = colbase.sweep(seismic.pushover_state, drift_angle=[0, 0.02, 0.1], joint_factor=[0.7, 1], column_line=[1, 5])
    end = pushover(example_frame(0.7), 0.02).isel(step=-1, storey=0)
    assert found.storey_shear.dims == ("drift_angle", "joint_factor")
    assert found.storey_shear.notnull().all()
    assert_allclose(found.base_rotation[1, 0], end.base_rotation[[0, 4]], rtol=1e-3)


def test_cyclic_response_dissipates_only_when_the_amplitude_grows():
    layout = {"tension_bolts": 2, "bolt_offset": 250, "compression_offset": 150, "bearing_stiffness": 1e13}
    found = seismic.cyclic_response(100 * kN, 500, 300, bolt_length=615, cycle=[15, 16], **layout)
    assert_allclose(found.peak_moment, 300 * kN * 400 + 100 * kN * 150)
    assert_allclose(found.cycle_energy, [2 * 300 * kN * 0.01 * 400, 0], atol=1)
    assert_allclose(found.bolt_stretch, 0.05 * 400 - 0.9, rtol=1e-5)
    assert np.isnan(seismic.cyclic_response(-700 * kN, 500, 300, **layout)).all()


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"storey": 5}, "storey = 5 .* from 1 to 4"),
        ({"record": "missing.AT2"}, "no file 'missing.AT2'"),
        ({"peak_velocity": 500, "peak_acceleration": 3000}, "one of peak_velocity and peak_acceleration"),
        ({"frame": "example"}, "not a Frame"),
        ({"base_spring_ratio": np.inf}, "for an exposed base"),
    ],
)
def test_bad_input_is_named(inputs, message):
    with pytest.raises(InputError, match=message):
        seismic.peak_response(**inputs)


def test_numba_is_imported_only_to_analyse_a_frame():
    code = "import sys, colbase.dynamics.seismic as s; s.cyclic_response(**s.cyclic_response.example); "
    subprocess.run([sys.executable, "-c", code + "assert 'numba' not in sys.modules"], check=True)


def test_histories_are_those_of_the_swept_case():
    case = {"joint_factor": 0.9, "peak_velocity": 450, "vertical_record": "synthetic", "storey": 2}
    found = seismic.histories(**case)
    assert abs(found.drift_angle.sel(storey=2)).max().item() == pytest.approx(seismic.peak_response(**case)[0])
    with pytest.raises(InputError, match="single value"):
        seismic.histories(joint_factor=[0.9, 1])
    with pytest.raises(InputError, match="Did you mean 'joint_factor'"):
        seismic.histories(joint_facter=1)
