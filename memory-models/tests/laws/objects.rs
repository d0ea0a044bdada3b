use gillie_engine::laws::{Draw, Generator, SlowPath};
use gillie_engine::{Resource, Term};
use gillie_memory_models::Objects;

struct ObjectsGenerator;

fn name(draw: &mut Draw) -> Term {
    draw.one_of(&["a", "b", "c"].map(Term::string))
}

fn junk(draw: &mut Draw) -> Term {
    draw.one_of(&[Term::Null, Term::Int(0), Term::string("a"), Term::Pointer(1, 1)])
}

impl Generator for ObjectsGenerator {
    type Memory = Objects;

    fn resource(&self, draw: &mut Draw) -> Resource {
        let object = if draw.ill_formed() { junk(draw) } else { draw.pointer(&[0]) };
        let name = |draw: &mut Draw| if draw.ill_formed() { junk(draw) } else { name(draw) };
        if draw.below(3) == 0 {
            let names = (0..draw.below(3)).map(|_| name(draw)).collect();
            return Resource {
                predicate: "only",
                ins: vec![object, Term::list(names)],
                outs: Vec::new(),
            };
        }
        let contents =
            draw.one_of(&[vec![], vec![Term::Int(0)], vec![Term::Int(1)]].map(Term::list));
        Resource { predicate: "field", ins: vec![object, name(draw)], outs: vec![contents] }
    }

    fn action(&self, draw: &mut Draw) -> (&'static str, Vec<Term>) {
        let action = draw.pick(&["new", "has", "get", "set", "set", "delete"]);
        if action == "new" {
            return (action, vec![draw.new_block()]);
        }
        let object = if draw.below(10) == 0 { junk(draw) } else { draw.pointer(&[0]) };
        let mut arguments = vec![object, if draw.below(10) == 0 { junk(draw) } else { name(draw) }];
        arguments.extend((action == "set").then(|| draw.int(0..=2)));
        (action, arguments)
    }

    fn slow_path(&self, action: &str, arguments: &[Term], result: &Term) -> Option<SlowPath> {
        let field =
            |outs: Vec<Term>| Resource { predicate: "field", ins: arguments[..2].to_vec(), outs };
        let holding = |values: &[Term]| field(vec![Term::list(values.to_vec())]);
        let result = std::slice::from_ref(result);
        match action {
            "get" => Some(SlowPath { takes: holding(result), gives: holding(result) }),
            "set" | "delete" => {
                Some(SlowPath { takes: field(Vec::new()), gives: holding(&arguments[2..]) })
            }
            _ => None,
        }
    }
}

#[test]
fn objects_obey_the_laws() {
    crate::obeys_the_laws(&ObjectsGenerator, 400);
}
