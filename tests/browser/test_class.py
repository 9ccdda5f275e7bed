import random
from concurrent.futures import ThreadPoolExecutor

from scripts.benchmark.classroom import Student, mistaken


def test_students_on_one_server_each_see_their_own_settings(server, cases):
    def lesson(seed):
        student = Student(server, 168, random.Random(seed))
        for act in (student.step, student.slide, student.ask_for_a_year, student.step):
            act(0.2)
        return student

    with ThreadPoolExecutor(6) as seats:
        students = list(seats.map(lesson, range(6)))
    assert [(student.errors, len(student.seen)) for student in students] == [([], 4)] * 6
    assert mistaken(cases["week"], students) == []

    students[0].seen[0] = (students[0].seen[0][0], students[1].seen[0][1])
    assert len(mistaken(cases["week"], students)) == 1


def test_a_page_numbers_its_calls_so_that_the_server_can_tell_the_newest(page, visit):
    sent = []
    page.on("request", lambda request: "_dash-update-component" in request.url and sent.append(request))
    visit("/data")
    pages, numbers = zip(*(request.headers["x-nordloss-call"].split() for request in sent), strict=True)
    assert len(set(pages)) == 1 and sorted(map(int, numbers)) == list(range(1, len(sent) + 1))
