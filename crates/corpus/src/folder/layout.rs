//! Whether a folder's files are documents, or shards with a few other files beside them.
//!
//! A data set and a source tree both have a README, JSON files and scripts. What tells them apart is
//! the proportion: a data set is nearly all shards. Where that leaves a doubt, the caller says which
//! was assumed.

use std::collections::HashSet;
use std::path::Path;

use super::sniff::{self, Contents, is_named_as_shard, is_numbered, kind_by_name, shard_format};
use super::starts_with;
use crate::source::Source;
use crate::{Format, ReadOptions};

/// A word in the name of a file that describes a data set.
const CARDS: &str = "authors changelog changes checksums citation contributing copying copyright \
    datasheet licence licences license licenses md5 md5sums notice readme sha256 sha256sums";
/// The stem of a file that looks like a shard, but describes the others unless it has the text field.
const METADATA: &str = "config croissant datapackage dataset-metadata dataset_dict dataset_info \
    dataset_infos features index info manifest metadata schema state statistics stats";
/// Folders in which Spark, Hadoop and Hive keep a task's output until it is committed.
const STAGING: [&str; 4] = ["_temporary", "_tmp.", "_task_tmp.", "__magic"];
/// With more files than this that are plainly no shards, the rest need not be opened.
const MOST_STRAYS: usize = 64;
/// A data set may have this many more strays, or cards, than shards.
const SPARE_FILES: usize = 2;
/// Or this many more cards, if its shards have the text field.
const SPARE_CARDS: usize = 8;
/// Without a card to vouch for it, its shards have this many times the bytes of its strays.
const LEAST_WEIGHT: u64 = 10;
/// How many shards are opened to learn what is true of all.
const SHARDS_SAMPLED: usize = 8;

pub(super) enum Layout {
    /// Each file is a document, even those at these positions, which look like shards.
    Texts(Vec<(usize, Format)>),
    /// The role of each file.
    Shards(Vec<Role>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Shard,
    /// A card, a licence, metadata, a script.
    Accessory,
    /// A writer's own file, such as `_SUCCESS`.
    Marker,
    /// The output of a task that failed, or is still running.
    Unfinished,
}

/// What a file looks like, taken alone.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    Shard(Format),
    /// It holds too little to tell, and is a shard if one has its extension.
    Slight,
    /// JSON or a table that is not made of records with the text field.
    Metadata,
    Card,
    /// A stray that holds records without the text field, as a log may.
    Doubtful(Format),
    /// Anything else: a document, a script, a picture.
    Stray,
    Marker,
    Unfinished,
}

/// The files of a folder, as far as they have been looked at.
struct Survey<'a> {
    files: &'a [Source],
    looks: Vec<Look>,
    options: &'a ReadOptions,
}

impl Layout {
    pub(super) fn of(root: &Path, files: &[Source], options: &ReadOptions) -> Self {
        match options.format {
            Some(Format::Text) => return Self::Texts(Vec::new()),
            Some(Format::Lines) => return Self::Shards(roles_as_lines(root, files)),
            _ => {}
        }
        let mut survey = Survey::take(root, files, options);
        survey.settle_slight_files();
        survey.settle_metadata();
        let is_asked = options.format.is_some()
            || (options.names_text_field() && survey.shards().next().is_some());
        if is_asked || survey.is_data_set() {
            Self::Shards(survey.roles())
        } else {
            Self::Texts(survey.apparent_shards())
        }
    }
}

/// Any text file has lines, so only names can tell a card from a shard, and only beside a data set's card.
fn roles_as_lines(root: &Path, files: &[Source]) -> Vec<Role> {
    let has_card = files.iter().any(sniff::is_data_set_card);
    let role = |file| match file {
        _ if is_unfinished(root, file) => Role::Unfinished,
        _ if has_card && describes_others(file) => Role::Accessory,
        _ => Role::Shard,
    };
    files.iter().map(role).collect()
}

/// Whether it is named as a card or as metadata.
pub(super) fn describes_others(file: &Source) -> bool {
    is_named_as_card(file) || is_named_as_metadata(file)
}

impl<'a> Survey<'a> {
    fn take(root: &Path, files: &'a [Source], options: &'a ReadOptions) -> Self {
        let mut stray_count = 0;
        let look = |file| {
            let may_open = stray_count <= MOST_STRAYS || options.format.is_some();
            let look = Look::of(root, file, may_open, options);
            stray_count += usize::from(look.is_stray());
            look
        };
        Self {
            files,
            looks: files.iter().map(look).collect(),
            options,
        }
    }

    fn having(&self, is_wanted: fn(Look) -> bool) -> impl Iterator<Item = &'a Source> + Clone {
        let files = self.files.iter().zip(&self.looks);
        files
            .filter(move |(_, look)| is_wanted(**look))
            .map(|it| it.0)
    }

    fn shards(&self) -> impl Iterator<Item = &'a Source> + Clone {
        self.having(|look| matches!(look, Look::Shard(_)))
    }

    fn sampled_shards(&self) -> impl Iterator<Item = Contents> {
        let sample = self.shards().take(SHARDS_SAMPLED);
        sample.map(|file| Contents::of(file, self.options))
    }

    /// Tells whether a file is named like some shard. Such a file is never left out, whatever it
    /// holds: it may be a damaged one.
    fn namesakes(&self) -> impl Fn(&Source) -> bool + use<> {
        let kinds = HashSet::<_>::from_iter(self.shards().map(kind_by_name));
        move |file| {
            let kind = kind_by_name(file);
            kinds.contains(&kind) && (!kind.is_empty() || is_numbered(file))
        }
    }

    fn settle_slight_files(&mut self) {
        let is_namesake = self.namesakes();
        for (file, look) in self.files.iter().zip(&mut self.looks) {
            // An empty `part-00007` is a shard, but an empty `notes` is a document.
            let is_part = || kind_by_name(file).is_empty() && is_numbered(file);
            *look = match *look {
                Look::Slight if is_namesake(file) => Look::Shard(Format::Json),
                Look::Slight if is_part() => Look::Slight,
                Look::Slight => Look::Stray,
                other => other,
            };
        }
    }

    /// A lone object without text is a record after all, if the other records have a file each too, or
    /// if there is nothing else. In the second case the user will hear which fields it does have.
    fn settle_metadata(&mut self) {
        if !self.looks.contains(&Look::Metadata) {
            return;
        }
        let is_other = |look| matches!(look, Look::Shard(_) | Look::Card) || Look::is_stray(look);
        let is_alone = self.having(is_other).next().is_none();
        let is_json = |file: &Source| shard_format(file.path()) == Some(Format::Json);
        let is_object = |contents| matches!(contents, Contents::Object { .. });
        let has_peers = self.shards().next().is_some()
            && self.shards().all(is_json)
            && self.sampled_shards().all(is_object);
        for (file, look) in self.files.iter().zip(&mut self.looks) {
            if *look == Look::Metadata && (is_alone || (has_peers && !describes_others(file))) {
                *look = Look::Shard(Format::Json);
            }
        }
    }

    fn is_data_set(&self) -> bool {
        let (shards, strays) = (self.shards(), self.having(Look::is_stray));
        let (shard_count, stray_count) = (shards.clone().count(), strays.clone().count());
        let card_count = self.having(|it| it == Look::Card).count();
        if shard_count == 0 {
            // A job that failed leaves a data set without any record.
            return stray_count + card_count == 0 && self.looks.contains(&Look::Unfinished);
        }
        let has_text = || self.sampled_shards().any(Contents::has_text);
        // Beyond a few, files with such names are the collection.
        if card_count > shard_count + SPARE_FILES
            && (card_count > shard_count + SPARE_CARDS || !has_text())
        {
            return false;
        }
        if stray_count == 0 {
            return true;
        }
        if stray_count > MOST_STRAYS.min(shard_count + SPARE_FILES)
            || strays.clone().any(self.namesakes())
        {
            return false;
        }
        let shard_bytes: u64 = shards.map(Source::len).sum();
        if self
            .having(|it| it == Look::Card)
            .any(sniff::is_data_set_card)
        {
            // Scripts and pictures may be of any size, but texts could be the data.
            return shard_bytes >= strays.filter(|it| is_prose(it)).map(Source::len).sum();
        }
        shard_bytes >= LEAST_WEIGHT * strays.map(Source::len).sum::<u64>() && has_text()
    }

    fn roles(&self) -> Vec<Role> {
        // With a format named and no shard in sight, reading the files will tell what is wrong.
        let (has_shards, is_namesake) = (self.shards().next().is_some(), self.namesakes());
        let role = |(file, look): (&Source, &Look)| match look {
            Look::Marker => Role::Marker,
            Look::Unfinished => Role::Unfinished,
            Look::Card => Role::Accessory,
            _ if look.is_stray() && has_shards && !is_namesake(file) => Role::Accessory,
            Look::Metadata if has_shards || is_named_as_metadata(file) => Role::Accessory,
            _ => Role::Shard,
        };
        self.files.iter().zip(&self.looks).map(role).collect()
    }

    fn apparent_shards(&self) -> Vec<(usize, Format)> {
        let format = |(at, look): (usize, &Look)| match *look {
            Look::Shard(format) | Look::Doubtful(format) => Some((at, format)),
            Look::Metadata if !is_named_as_metadata(&self.files[at]) => Some((at, Format::Json)),
            _ => None,
        };
        self.looks.iter().enumerate().filter_map(format).collect()
    }
}

impl Look {
    fn is_stray(self) -> bool {
        matches!(self, Self::Stray | Self::Doubtful(_))
    }

    fn of(root: &Path, file: &Source, may_open: bool, options: &ReadOptions) -> Self {
        match shard_format(file.path()) {
            _ if is_unfinished(root, file) => Self::Unfinished,
            Some(_) if may_open && is_metadata(file, options) => Self::Metadata,
            Some(format) => Self::Shard(format),
            None if starts_with(file.path(), b'_') => Self::Marker,
            None if may_open => Self::by_contents(file, options),
            None => Self::Stray,
        }
    }

    /// For a file whose extension stands for no format of records.
    fn by_contents(file: &Source, options: &ReadOptions) -> Self {
        let kind = kind_by_name(file);
        // `x.jsonl.xz` and `x.arrow` are data, and to open them says why they cannot be read.
        let is_data = kind.is_empty()
            || shard_format(&file.path().with_extension("")).is_some()
            || ["arrow", "avro", "feather", "orc"].contains(&&*kind);
        // Notebooks and logs are JSON too, so under another name it takes the text field to tell.
        let takes_any_json = kind.is_empty() || options.format.is_some();
        match Contents::of(file, options) {
            Contents::Records { format, has_text } if has_text || takes_any_json => {
                Self::Shard(format)
            }
            Contents::Object { .. } if takes_any_json => Self::Shard(Format::Json),
            _ if is_named_as_card(file) => Self::Card,
            Contents::Unreadable if is_data => Self::Shard(Format::Json),
            Contents::Records { format, .. } => Self::Doubtful(format),
            Contents::Blank | Contents::Object { has_text: true } => Self::Slight,
            _ => Self::Stray,
        }
    }
}

/// Whether it lies in the layout that Hadoop's committer gives `_temporary`, with a number for the job's
/// attempt. No source tree has that.
pub(super) fn is_in_attempt(root: &Path, file: &Source) -> bool {
    let names = Vec::from_iter(file.path().strip_prefix(root).into_iter().flatten());
    let is_number = |name: &std::ffi::OsStr| name.as_encoded_bytes().iter().all(u8::is_ascii_digit);
    names
        .windows(3)
        .any(|it| it[0] == "_temporary" && is_number(it[1]))
}

fn is_unfinished(root: &Path, file: &Source) -> bool {
    let inside = file.path().strip_prefix(root).ok().and_then(Path::parent);
    inside.into_iter().flatten().any(|folder| {
        let name = folder.as_encoded_bytes();
        STAGING.iter().any(|it| name.starts_with(it.as_bytes()))
    })
}

/// For a file that is named as a shard. One with a number in its name is a shard, however it looks.
fn is_metadata(file: &Source, options: &ReadOptions) -> bool {
    if is_numbered(file) {
        return false;
    }
    if describes_others(file) {
        let contents = Contents::of(file, options);
        return !contents.has_text() && contents != Contents::Unreadable;
    }
    shard_format(file.path()) == Some(Format::Json)
        && Contents::of(file, options) == Contents::Object { has_text: false }
}

fn lower_case_name(file: &Source) -> String {
    let name = file.path().file_name().unwrap_or_default();
    name.to_string_lossy().to_lowercase()
}

fn is_prose(file: &Source) -> bool {
    ["", "htm", "html", "md", "rst", "txt"].contains(&&*kind_by_name(file))
}

fn is_named_as_card(file: &Source) -> bool {
    let name = lower_case_name(file);
    // `license.rs` is a program.
    let is_code = ["c", "go", "h", "java", "js", "py", "rs", "ts"].contains(&&*kind_by_name(file));
    let mut words = name.split(['.', '-', '_']);
    !is_code && words.any(|word| CARDS.split(' ').any(|it| it == word))
}

fn is_named_as_metadata(file: &Source) -> bool {
    let name = lower_case_name(file);
    let stem = name.trim_start_matches('_').split('.').next();
    is_named_as_shard(file) && !is_numbered(file) && METADATA.split(' ').any(|it| Some(it) == stem)
}
