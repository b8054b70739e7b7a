MOVED: dict[str, str] = {
    "checks.numbers:token": "old_paths.judging",
    "checks.test_cell:mark": "old_paths.judging",
    "demo.synthetic:Expected.total": "old_paths.judging:total",
    "site.downloads:digest": "old_paths.judging",
}
