//! Gets one entry into the cache. The cache changes only after the digest has been checked.

use super::download::Source;
use super::unpack;
use crate::cache::Cache;
use crate::catalogue::{Entry, sha256};
use crate::status::Failure;

pub fn obtain(entry: &Entry, source: &Source, cache: &Cache) -> Result<(), Failure> {
    let failed = |why: String| {
        format!("cannot fetch `{}` from {}: {why}", entry.name, source.address(entry))
    };
    let reply = source.get(entry).map_err(failed)?;
    let stored = if entry.is_library() {
        let files = unpack::library(reply, entry);
        let files = files.map_err(|error| failed(error.to_string()))?;
        compare_digests(&files.digest(), entry).map_err(failed)?;
        cache.store_library(entry, &files)
    } else {
        // A server that states no length ends a reply by hanging up, so a cut shows only here.
        if (reply.len() as u64) < entry.bytes {
            let (count, whole) = (reply.len(), entry.bytes);
            let why =
                format!("the reply is cut short, or is another file: {count} of {whole} bytes");
            return Err(failed(why).into());
        }
        compare_digests(&sha256(&reply), entry).map_err(failed)?;
        cache.store_file(entry, &reply)
    };
    Ok(stored
        .map_err(|error| format!("cannot write `{}`: {error}", cache.path(entry).display()))?)
}

fn compare_digests(found: &str, entry: &Entry) -> Result<(), String> {
    if found == entry.sha256 {
        return Ok(());
    }
    Err(format!("its SHA-256 digest is {found}, but the catalogue has {}", entry.sha256))
}

/// The real entries can be served only from the corpus, so these tests make up their own.
#[cfg(test)]
mod tests {
    use std::fs;
    use std::time::Duration;

    use express_tests::mirror::{Mirror, Reply, zip};

    use super::*;
    use crate::cache::library;
    use crate::catalogue::LIBRARY;

    const TEXT: &[u8] = b"SCHEMA a_arm; END_SCHEMA;";

    fn source(mirror: &Mirror) -> Source {
        Source { mirror: Some(mirror.address()), patience: Duration::from_secs(60) }
    }

    fn small_library() -> Entry {
        let files = library::Files([("modules/a/arm.exp".to_owned(), TEXT.to_vec())].into());
        Entry { bytes: TEXT.len() as u64, sha256: files.digest().leak(), ..LIBRARY }
    }

    #[test]
    fn a_file_is_stored_whole_after_a_redirect() {
        let mirror = Mirror::new(|path| match path {
            "/moved" => Reply::Content(TEXT.to_vec()),
            _ => Reply::Status("302 Found\r\nLocation: /moved"),
        });
        let entry = Entry { schema: "A_ARM", sha256: sha256(TEXT).leak(), ..small_library() };
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache { folder: folder.path().to_owned() };
        obtain(&entry, &source(&mirror), &cache).unwrap();
        assert_eq!(fs::read(cache.path(&entry)).unwrap(), TEXT);
    }

    #[test]
    fn runs_at_once_store_one_library_with_no_member_outside_it_and_mend_a_damaged_one() {
        let archive = zip([
            ("top/schemas/modules/a/arm.exp", TEXT),
            ("top/schemas/modules/a/arm_lf.exp", TEXT),
            ("top/schemas/modules/../arm.exp", TEXT),
            ("top/schemas/resources/../../../../../out.exp", TEXT),
            ("top/schemas/resources/a/..\\..\\out.exp", TEXT),
        ]);
        let mirror = Mirror::new(move |_| Reply::Content(archive.clone()));
        let (entry, folder) = (small_library(), tempfile::tempdir().unwrap());
        let cache = Cache { folder: folder.path().join("a/b/cache") };
        let module = cache.path(&entry).join("modules/a/arm.exp");
        for _ in 0..2 {
            assert!(!cache.is_intact(&entry));
            std::thread::scope(|scope| {
                for _ in 0..4 {
                    scope.spawn(|| obtain(&entry, &source(&mirror), &cache).unwrap());
                }
            });
            let everything = express_parser::Loader::new().expand([folder.path()]).unwrap();
            assert_eq!(everything, std::slice::from_ref(&module));
            assert!(cache.is_intact(&entry));
            fs::write(&module, "damaged").unwrap();
        }
    }

    #[test]
    fn the_default_addresses_are_those_of_github() {
        let github = Source { mirror: None, patience: Duration::ZERO };
        let commit = LIBRARY.repository.commit;
        assert_eq!(
            [github.address(&LIBRARY), github.address(&Entry { schema: "S", ..LIBRARY })],
            [
                format!("https://github.com/expresslang/smrlv11/archive/{commit}.zip"),
                format!("https://raw.githubusercontent.com/expresslang/smrlv11/{commit}/schemas"),
            ]
        );
    }
}
