use std::path::Path;
use std::{fs, io};

use express_host::files::{replace, update};

fn names(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_failure_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    update(&path, b"old").unwrap();
    let failed = replace(&path, &mut |out| {
        out.write_all(&[0; 1 << 20])?;
        Err(io::Error::other("the disk is full"))
    });
    assert_eq!(failed.unwrap_err().to_string(), "the disk is full");
    assert_eq!(
        (fs::read(&path).unwrap(), names(folder.path())),
        (b"old".into(), vec!["out".into()])
    );
}

#[cfg(unix)]
mod unix {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    fn mode(path: &Path) -> u32 {
        fs::metadata(path).unwrap().permissions().mode() & 0o777
    }

    #[test]
    fn a_link_stays_and_its_target_is_made_or_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let [link, target, plain] =
            ["link", "sub/target", "plain"].map(|it| folder.path().join(it));
        fs::create_dir(folder.path().join("sub")).unwrap();
        symlink("sub/hop", &link).unwrap();
        symlink("target", folder.path().join("sub/hop")).unwrap();
        fs::write(&plain, "").unwrap();

        update(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!((fs::read(&target).unwrap(), mode(&target)), (b"new".into(), mode(&plain)));

        fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
        update(&link, b"newer").unwrap();
        assert_eq!((fs::read(&target).unwrap(), mode(&target)), (b"newer".into(), 0o600));
    }

    #[test]
    fn a_loop_of_links_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("link");
        symlink("link", &link).unwrap();
        assert_eq!(update(&link, b"").unwrap_err().to_string(), "its links form a loop");
        assert!(link.is_symlink());
    }

    #[test]
    fn a_file_that_is_open_is_added_to() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(file.path(), "same").unwrap();
        let open = fs::File::options().append(true).open(file.path()).unwrap();
        update(Path::new(&format!("/dev/fd/{}", open.as_raw_fd())), b"same").unwrap();
        assert_eq!(fs::read_to_string(file.path()).unwrap(), "samesame");
    }
}
