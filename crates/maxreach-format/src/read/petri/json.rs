//! A Petri net in the editor's JSON.

use super::net::{Link, Net, Node};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    limits,
    named::NamedModel,
    number::Entries,
    read::{
        arcs,
        document::{Cursor, Json, Kind},
        json::{Tokens, members, skip},
    },
};

/// Whether the object has a net's key before it has one of a model file.
pub(in crate::read) fn recognises(text: &str) -> bool {
    let (mut cursor, mut found) = (Cursor::new(Json(text)), false);
    let _stopped = members(&mut cursor, |cursor, key| {
        found = matches!(key, "nets" | "places" | "transitions" | "trans");
        match key {
            "revision" | "type" | "name" | "inputs" | "actions" => skip(cursor),
            _ => Err(cursor.unexpected("")),
        }
    });
    found
}

pub(in crate::read) fn read(text: &str) -> Result<NamedModel> {
    let (mut cursor, mut net) = (Cursor::new(Json(text)), Net::default());
    members(&mut cursor, |cursor, key| match key {
        "nets" => cursor
            .sequence(Kind::OpenList, "a list of nets", |cursor| {
                net.nets += 1;
                if net.nets > 1 {
                    let message = "this is a second net; keep only one in the file";
                    return Err(Error::new(ErrorKind::Ambiguous, message).at(cursor.token.text));
                }
                members(cursor, |cursor, key| net.member(cursor, key)).map(drop)
            })
            .map(drop),
        _ => net.member(cursor, key),
    })?;
    cursor.expect(Kind::End, "the end of the file")?;
    net.into_model()
}

impl<'a> Net<'a> {
    fn member(&mut self, cursor: &mut Tokens<'a>, key: &str) -> Result<()> {
        match key {
            "type" => self.kind = cursor.string("the type of the net")?.0.into_owned(),
            "places" | "transitions" | "trans" | "arcs" => {
                cursor.sequence(Kind::OpenList, "a list", |cursor| {
                    match key {
                        "arcs" => self.links.push(link(cursor, &mut self.entries)?),
                        "places" => self.places.push(node(cursor, 'P')?),
                        _ => self.transitions.push(node(cursor, 'T')?),
                    }
                    let parts = self.links.len() + self.places.len() + self.transitions.len();
                    limits::check(parts, limits::NET_PARTS, "places, transitions and arcs")
                })?;
            }
            _ => skip(cursor)?,
        }
        Ok(())
    }
}

fn unknown_key(key: &str, cursor: &Tokens<'_>) -> Error {
    let message = format!("the key {} is not known, and could change the net", shown(key));
    Error::new(ErrorKind::Name, message).at(cursor.token.text)
}

fn node<'a>(cursor: &mut Tokens<'a>, letter: char) -> Result<Node<'a>> {
    let (mut id, mut caption, mut tokens) = (None, String::new(), 0);
    let text = members(cursor, |cursor, key| {
        match key {
            "id" => {
                id = Some(crate::number::whole(
                    cursor.expect(Kind::Atom, "a number")?.text,
                    "an id",
                )?)
            }
            "caption" => caption = cursor.string("a caption")?.0.trim().to_owned(),
            "tokens" if letter == 'P' => {
                tokens = arcs::tokens(cursor.expect(Kind::Atom, "a number")?.text)?
            }
            "x" | "y" | "angle" => skip(cursor)?,
            _ => return Err(unknown_key(key, cursor)),
        }
        Ok(())
    })?;
    let id = id.ok_or_else(|| Error::syntax("this node has no `id`", text))?;
    Ok(Node { key: format!("{letter}{id}"), caption, tokens, text })
}

fn link<'a>(cursor: &mut Tokens<'a>, entries: &mut Entries) -> Result<Link<'a>> {
    let (mut ends, mut duration) = (<[String; 2]>::default(), None);
    let text = members(cursor, |cursor, key| {
        match key {
            "from" | "to" => {
                ends[usize::from(key == "to")] = cursor.string("a node")?.0.into_owned()
            }
            "duration" => match cursor.expect(Kind::Atom, "a number")?.text {
                // What the editor writes where an arc has none.
                "null" | "nan" | "-nan" => {}
                number => duration = Some(entries.number(number)?),
            },
            _ => return Err(unknown_key(key, cursor)),
        }
        Ok(())
    })?;
    Ok(Link { ends, duration, text })
}
