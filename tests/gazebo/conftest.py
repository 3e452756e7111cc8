def pytest_addoption(parser):
    parser.addoption("--pictures", action="store_true", help="keep camera pictures of the assisted run")


def pytest_unconfigure(config):
    counts = config.pluginmanager.get_plugin("terminalreporter").stats
    failed = len(counts.get("failed", [])) + len(counts.get("error", []))
    print(f"{len(counts.get('passed', []))} passed, {failed} failed")
