//! EXPRESS text through the checker, the formatter, the diff, the lowering and the long form.
#![no_main]

use std::sync::Arc;

use express_parser::format::{self, format};
use express_parser::longform::{self, long_form};
use express_parser::{Diagnostic, Library, Loader, Source, diff};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::from_reader("no folder/fuzz.exp", bytes).map(Arc::new) else { return };
    if source.is_html() {
        let page = Source::new(source.path(), source.text()).laid_out();
        let library = Loader::new().provide(page).load([source.path()]).unwrap();
        return express_fuzz::render(library.diagnostics());
    }
    let library = Library::from_text(source.path(), source.text());
    express_fuzz::render(library.diagnostics());
    let mut options = format::Options::default();
    options.width = 20 + bytes.len() % 90;
    if let Ok(once) = format(source, &options) {
        assert_eq!(format(Source::new("once.exp", &once), &options).unwrap(), once);
    }
    let Some(root) = library.schemas().last().map(|schema| library.root(schema)) else { return };
    express_fuzz::render(&root.warnings());
    assert!(diff::diff(&root, &root).is_empty());
    if !root.faults().iter().any(Diagnostic::is_error) {
        let _ = express_codegen::dictionary(&root);
        let long = Library::from_text(
            "no folder/long.exp",
            long_form(&root, &longform::Options::default()).unwrap().text,
        );
        assert!(
            long.diagnostics().iter().all(|each| each.code != "syntax"),
            "{}",
            long.diagnostics()[0]
        );
        let _ = long.choose_root(None).map(|long| diff::diff(&root, &long));
    }
});
