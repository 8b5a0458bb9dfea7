//! Files that read well, and yet may mean something else.

use maxreach_format::{ErrorKind, Model, ReadOptions, Result, System};

use crate::{assert_noted, assert_refused, assert_warned, delays, model};

#[test]
fn a_few_numbered_arcs_do_not_pass_for_a_matrix() {
    for file in [
        "i,j,w\n1,2,7\n2,3,8\n3,1,9",
        "Node 1;Node 2;t\n10;20;7\n20;30;8\n10;30;9",
        ",i,j,w\n0,1,2,7\n1,2,3,8\n2,3,1,9",
        "u,v,time,m\n1,2,7,\n2,3,8,\n3,1,9,1\n3,3,2,1",
        "a b cost\n0 1 7\n1 2 8\n2 3 9",
        "u,v,w,m\n1,2,7,0\n2,3,8,0\n3,1,9,1\n3,3,2,1",
    ] {
        assert_refused(file, ErrorKind::Ambiguous, "could be arcs or a matrix");
    }
    for file in [
        "1,2,7\n2,3,8\n3,1,9",
        "10,20,7\n20,30,8\n30,10,9",
        "p,q,r\n0,1,7\n1,0,8\n1,1,9",
        "u,v,w\n1,2,3\n4,5,6\n7,8,9",
    ] {
        assert_warned(&model(file), "look like arcs");
    }
    for file in [
        ",i,j,w\ni,1,2,7\nj,2,3,8\nw,3,1,9",
        "i,j,k\n1,2,3\n4,5,6\n7,8,9",
        "u,v,w\n1.5,2,7\n2,3,8\n3,1,9",
    ] {
        assert!(model(file).warnings().is_empty(), "{file}");
    }
}

#[test]
fn stations_by_trains_get_a_warning() {
    for file in [
        ",IC 1,IC 3\nAsh,4,34\nBirch,27,57",
        ",701,703\nAsh,6:04,6:34\nBirch,6:27,6:57",
        "Station,701,703,705\nAsh,4,24,44\nBirch,9,29,49",
        "Train no.,701,703,705\nAsh,4,24,44\nBirch,9,29,49",
        "Ash,Birch,Cedar\n6:04,6:14,6:24\n6:34,6:44,6:54\n7:04,7:14,7:24",
    ] {
        assert_warned(&model(file), "stations by trains");
    }
    for file in [",0,1\nAsh,4,34\nBirch,27,57", "Train 1,Train 2\n4,34\n27,57"] {
        assert!(model(file).warnings().is_empty());
    }
}

fn longest(model: Model, longer: &str) -> Vec<String> {
    let model = model.with_longer(&[longer.parse().unwrap()]).unwrap();
    let System::Graph { upper, .. } = model.system() else { panic!() };
    upper.places().iter().map(|arc| arc.delay.to_string()).collect()
}

#[test]
fn kinds_that_look_alike_are_one_in_a_table() {
    let table = model("from,to,delay,kind\na,b,20,drive\nb,c,30,Drive.\nc,a,10,");
    assert_noted(&table, "in the first spelling: `drive` and `Drive.`");
    assert_noted(&table, "1 arc has no kind, although others have: `c` → `a`");
    assert_eq!(longest(table, "DRIVE=1"), ["21", "31", "10"]);

    let arc = |kind| format!("{{ from = 'a', to = 'a', delay = 1, kind = '{kind}' }}");
    let file = model(format!("arcs = [{}, {}]", arc("m"), arc("M")));
    assert_warned(&file, "different kinds of arcs, although they look alike: `m` and `M`");
    assert_eq!(longest(file, "M=1"), ["1", "2"]);
}

fn python(script: &str) -> Result<Model> {
    let script = format!("import numpy as np\n{script}\n");
    Model::from_bytes(script.as_bytes(), "model.py", &ReadOptions::default())
}

#[test]
fn rows_may_be_tuples_unless_they_could_be_arcs() {
    for script in [
        "A = [(2, 5), (3, -np.inf)]",
        "M = np.array([\n    (2, 5,),  # north\n    [3, float('-inf')],\n])",
        "edges = [(0, 1, 5), (1, 2, 5), (2, 0, 5)]\nM = [[2, 5], [3, None]]",
        "A = np.array([[2, 5], [3, -np.inf]]).astype(float)",
        "A = np.array([(2, 3), (5, -np.inf)]).astype(np.float64).T",
        "A = np.array([[2, 5], [3, -np.inf]]).astype('float64')",
    ] {
        assert_eq!(delays(&python(script).unwrap()), "2 5; 3 .", "{script}");
    }
    for (script, cause) in [
        ("edges = [(0, 1, 5), (1, 2, 5), (2, 0, 5)]", "could be arcs"),
        ("places = [(0.5, 1), (2, 1.5)]", "could be arcs, points"),
        ("A = [(2)]", "needs a comma"),
        ("A = [(2, 5) * 2, (3, 3)]", "expected a row"),
        ("A = [(2, 5), (3, 3)]\nA[0] = (1, 1)", "change the matrix"),
        ("A = np.array([[2.5]]).astype(int)", "neither fractions"),
        ("A = np.array([[2]]).astype(bool)", "change the matrix"),
        ("A = np.array([[300]]).astype(np.int8).astype(float)", "change the matrix"),
    ] {
        let error = python(script).unwrap_err();
        assert!(error.message().contains(cause), "{script}: {error}");
    }
}
