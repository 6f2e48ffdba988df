use std::fs;

use minora_modular::Samples;

use crate::journal::{FILE_NAME, Journal};

fn samples(key: u128) -> Samples {
    Samples { values: vec![vec![key as u32, 500_000_000], vec![7, 0]], failed: vec![1] }
}

/// Two records of the problem 9 in format version 1. This must open in every release.
const VERSION_1: &[u8] = include_bytes!("../fixtures/version-1.checkpoint");

fn directory_with(bytes: &[u8]) -> tempfile::TempDir {
    let directory = tempfile::tempdir().unwrap();
    fs::write(directory.path().join(FILE_NAME), bytes).unwrap();
    directory
}

#[test]
fn version_1_is_written_and_read() {
    let directory = tempfile::tempdir().unwrap();
    let mut journal = Journal::open(&directory.path().join("new"), 9).unwrap();
    [1, 2].into_iter().for_each(|key| journal.append(key, &samples(key)).unwrap());
    assert_eq!(fs::read(directory.path().join("new").join(FILE_NAME)).unwrap(), VERSION_1);
    let mut journal = Journal::open(directory_with(VERSION_1).path(), 9).unwrap();
    assert_eq!([1, 2, 3].map(|key| journal.get(key).unwrap()), [Some(samples(1)), Some(samples(2)), None]);
}

#[test]
fn a_torn_or_damaged_record_is_dropped_and_can_be_redone() {
    let second = 44 + (VERSION_1.len() - 44) / 2;
    for at in second..VERSION_1.len() {
        let mut damaged = VERSION_1.to_vec();
        damaged[at] ^= 0x10;
        for bytes in [&VERSION_1[..at], &damaged] {
            let directory = directory_with(bytes);
            let mut journal = Journal::open(directory.path(), 9).unwrap();
            assert_eq!([1, 2].map(|key| journal.get(key).unwrap()), [Some(samples(1)), None]);
            journal.append(2, &samples(2)).unwrap();
            assert_eq!(fs::read(directory.path().join(FILE_NAME)).unwrap(), VERSION_1);
        }
    }
}

#[test]
fn what_is_not_this_problems_checkpoint_is_refused_and_untouched() {
    let mut newer = VERSION_1.to_vec();
    newer[16] = 2;
    for (bytes, problem, words) in [
        (&VERSION_1[..60], 8, "another problem"),
        (&newer, 9, "version 2"),
        (b"notes", 9, "not a checkpoint"),
    ] {
        let directory = directory_with(bytes);
        assert!(Journal::open(directory.path(), problem).err().unwrap().to_string().contains(words));
        assert_eq!(fs::read(directory.path().join(FILE_NAME)).unwrap(), bytes);
    }
    let directory = directory_with(VERSION_1);
    let _first = Journal::open(directory.path(), 9).unwrap();
    assert!(Journal::open(directory.path(), 9).err().unwrap().to_string().contains("another run"));
}
