from methods import compute, parse_study
from methods.reading import anonymous_snapshot, checksum
from tests.processes import Server
from tests.studies import case


def test_a_run_on_postgresql_and_redis_gives_the_same_results_and_checksum(tmp_path, postgres_url, redis_url):
    source = case("z-heart-one-condition")
    with Server(tmp_path, DATABASE_URL=postgres_url, REDIS_URL=redis_url) as server:
        server.sign_in_by_token()
        run = server.finished_run(server.queue_run(source))
    assert run["results"] == compute(source)
    assert run["sha256"] == checksum(anonymous_snapshot(parse_study(source)))
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["secret-key"]
