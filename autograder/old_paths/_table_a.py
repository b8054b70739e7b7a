MOVED: dict[str, str] = {
    "widgets.builder.fields": "widgets.builder.editor",
}
