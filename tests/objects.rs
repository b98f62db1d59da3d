//! A run on the host's objects gives what one on a copy gives, and reads only what it reaches.

mod common;

use common::watched::Watched;
use jeval::{Compiler, Error, NoHost, Vm};

const DATA: &str = r#"{flag: 0, n: 2, name: "Ada", gap: null, tags: ["a", "b"], `p.q`: 5,
    order: {total: 7, customer: {age: 30, city: "Ulm"}},
    items: [{price: 2, qty: 3, secret: 1}, {price: 5, qty: 0, secret: 2}]}"#;

fn watched() -> Watched {
    Watched::new(Vm::new().run_value(&Compiler::new().compile(DATA).unwrap(), &mut NoHost).unwrap())
}

#[test]
fn only_what_the_run_reaches_is_read() {
    let cases = [
        ("flag ? order.total : n", "flag n"),
        ("sum(i in items, i.qty > 0 ? i.price * i.qty : 0)", "items qty price qty qty"),
        ("order.customer != null and order.customer.age > 18", "order customer order customer age"),
        ("len(items) + len(order) + items[-1].qty", "items order qty"),
        ("(gap ?? order).total + (order.none ?? 1) + (items[5].qty ?? 1)", "gap order total order none items"),
        ("join(map(k in order, k), name)", "order name"),
        ("t = 0; for i in items { t += i.price }; t", "items price price"),
        ("try { order.custmer.age } except as e { e.message }", "order custmer"),
        ("with order.customer as c { c.city }", "order customer city"),
        ("'a' in tags", "tags *"),
        ("filter(i in items, i.qty)", "items * *"),
        ("[order.customer, [0,]][1][0] + [0,][0]", "order customer *"),
        ("n += 1; n * p.q * pi", "n p.q"),
        ("n[3]", "n"),
        ("tags[1]", "tags"),
        ("order.totl", "order totl"),
        ("items[2]", "items"),
        ("items[0.5]", "items"),
        ("items.price", "items *"),
        ("order[0]", "order"),
        ("order + 1", "order *"),
        ("nme", ""),
    ];
    for (source, expected_reads) in cases {
        let (program, mut objects, vm) = (Compiler::new().compile(source).unwrap(), watched(), Vm::new());
        vm.clear().unwrap();
        objects.fields(0).for_each(|(name, value)| vm.set_value(&name, value).unwrap());
        let describe = |error: Error| error.to_string();
        let actual = program.run_on_objects(&mut objects, &mut NoHost).map_err(describe);
        assert_eq!(actual, vm.run_value(&program, &mut NoHost).map_err(describe), "{source}");
        assert_eq!(objects.read.join(" "), expected_reads, "{source}");
    }
}

#[test]
fn a_vm_stands_behind_the_objects() {
    let (vm, compiler) = (Vm::new(), Compiler::new());
    vm.set_var("rate", 3.0).and(vm.set_var("n", 100.0)).and(vm.set_step_limit(5)).unwrap();
    let run = |source: &str| vm.run_on_objects(&compiler.compile(source)?, &mut watched(), &mut NoHost);
    assert_eq!(run("order.total * rate + n").unwrap(), 23.0.into());
    assert_eq!(run("sum(k in 1..order.total, k)").unwrap_err().kind(), jeval::ErrorKind::Limit);
}
