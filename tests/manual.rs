//! Every command in the README and the manual prints what the page shows.

mod common;

use std::fs;
use std::path::Path;

#[test]
fn the_pages_show_real_output() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for page in
        pages.filter(|page| page.extension().is_some_and(|end| end == "md")).chain([root.join("README.md")])
    {
        for block in fs::read_to_string(&page).unwrap().split("```console\n$ minora ").skip(1) {
            let (line, shown) = block.split_once("```").unwrap().0.split_once('\n').unwrap();
            let words = shlex::split(line).unwrap();
            let outcome = common::run(&words.iter().map(String::as_str).collect::<Vec<_>>(), "");
            let printed = if outcome.status == Some(0) { outcome.stdout } else { outcome.stderr };
            assert_eq!(printed, shown, "{}: {line}", page.display());
            count += 1;
        }
    }
    assert!(count > 15);
}
