"""Hand-ins from the browser edition that come without an LMS."""

from tests.autograder.classroom import ONE, ftcourse, zipped


def hand_in(folder, student, copy=""):
    folder.mkdir(exist_ok=True)
    path = folder / f"{ONE}-{student}{copy}.zip"
    path.write_bytes(zipped({f"{student}/{ONE}/1a-culvert.ipynb": f"by {student}"}))
    return path


def collected(course):
    notebooks = course.glob(f"submitted/*/{ONE}/1a-culvert.ipynb")
    return {path.parent.parent.name: path.read_text() for path in notebooks}


def test_one_zip_needs_no_class_list(course, tmp_path):
    ftcourse(course, "collect", ONE, hand_in(tmp_path, "J.de-Vries", " (1)"))
    assert collected(course) == {"j.de-vries": "by J.de-Vries"}


def test_a_folder_of_zips_is_matched_with_the_class_list(enrolled, tmp_path):
    for student in ("ANN", "0000003", "stranger"):
        hand_in(tmp_path / "mail", student)
    assert "stranger is not on the class list" in ftcourse(enrolled, "collect", ONE, "../mail")
    assert collected(enrolled) == {"ann": "by ANN", "cas": "by 0000003"}


def test_a_download_from_an_lms_may_have_such_a_name(enrolled, tmp_path):
    upload = {f"vanderproefrene_412_77001_{ONE}-typo.zip": hand_in(tmp_path, "typo").read_bytes()}
    (tmp_path / f"{ONE}-submissions.zip").write_bytes(zipped(upload))
    ftcourse(enrolled, "collect", ONE, tmp_path / f"{ONE}-submissions.zip")
    assert collected(enrolled) == {"bob": "by typo"}
