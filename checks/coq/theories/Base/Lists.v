(** * Facts about lists that the standard library lacks *)

From Coq Require Export List Arith Bool Lia.
Export ListNotations.

(** Finitely many choices can be made at once, without an axiom. *)
Lemma finite_choice {A} (default : A) (P : nat -> A -> Prop) q :
  (forall i, i < q -> exists x, P i x) -> exists t, forall i, i < q -> P i (t i).
Proof.
  induction q as [|q IH]; intros H.
  - exists (fun _ => default). lia.
  - destruct IH as [t Ht]; [auto|]. destruct (H q) as [x Hx]; [lia|].
    exists (fun i => if i =? q then x else t i). intros i Hi.
    destruct (Nat.eqb_spec i q) as [->|]; [assumption|apply Ht; lia].
Qed.

(** The same for a choice at each item of a list. *)
Lemma list_choice {A B} (P : A -> B -> Prop) items :
  (forall a, In a items -> exists b, P a b) ->
  exists chosen, length chosen = length items /\
    (forall a, In a items -> exists b, In b chosen /\ P a b) /\
    (forall b, In b chosen -> exists a, In a items /\ P a b).
Proof.
  induction items as [|a items IH]; intros H.
  - exists []. cbn. tauto.
  - destruct IH as (chosen & Hlength & Hall & Honly); [auto with datatypes|].
    destruct (H a) as [b Hb]; [now left|]. exists (b :: chosen). cbn. split; [lia|].
    split.
    + intros a' [<-|Ha]; [eauto|]. destruct (Hall _ Ha) as (? & ? & ?). eauto.
    + intros b' [<-|Hb']; [eauto|]. destruct (Honly _ Hb') as (? & ? & ?). eauto.
Qed.

(** The pigeonhole principle: a longer list without repeats has an item that the shorter lacks. *)
Lemma longer_has_new {A} (eq_dec : forall x y : A, {x = y} + {x <> y}) (long short : list A) :
  NoDup long -> length short < length long -> exists x, In x long /\ ~ In x short.
Proof.
  intros Hdistinct Hlength.
  destruct (Forall_Exists_dec (fun x => In x short) (fun x => in_dec eq_dec x short) long) as [H|H].
  - rewrite Forall_forall in H. apply NoDup_incl_length in H; [lia|assumption].
  - now apply Exists_exists in H.
Qed.

(** Distinct items keep distinct images under a map that is one to one on them. *)
Lemma NoDup_map_injective {A B} (f : A -> B) items :
  NoDup items -> (forall x y, In x items -> In y items -> f x = f y -> x = y) -> NoDup (map f items).
Proof.
  induction 1 as [|x items Hnew _ IH]; intros Hinjective; cbn; constructor.
  - intros (y & E & Hy)%in_map_iff. apply Hinjective in E; cbn; auto. congruence.
  - auto with datatypes.
Qed.

(** Disjoint lists without repeats make one without repeats. *)
Lemma NoDup_append {A} (first second : list A) :
  NoDup first -> NoDup second -> (forall x, In x first -> ~ In x second) -> NoDup (first ++ second).
Proof.
  induction 1; intros Hsecond Hdisjoint; cbn in *; [assumption|].
  constructor; [rewrite in_app_iff; firstorder|auto].
Qed.

(** Within bounds, the default of [nth] does not matter. *)
Lemma nth_map_below {A B} (f : A -> B) items i a b :
  i < length items -> nth i (map f items) b = f (nth i items a).
Proof.
  intros H. rewrite (nth_indep _ b (f a)) by now rewrite map_length. apply map_nth.
Qed.

Lemma nth_tabulated {A} (f : nat -> A) q i default : i < q -> nth i (map f (seq 0 q)) default = f i.
Proof. intros H. rewrite (nth_map_below _ _ _ 0), seq_nth; rewrite ?seq_length; auto. Qed.

Lemma in_range i q : In i (seq 0 q) <-> i < q.
Proof. rewrite in_seq. lia. Qed.

(** To speak of every position is to speak of every item. *)
Lemma each_nth {A} (P : A -> Prop) items default :
  (forall i, i < length items -> P (nth i items default)) <-> (forall x, In x items -> P x).
Proof.
  split; intros H; [|auto using nth_In].
  intros x Hx. destruct (In_nth _ _ default Hx) as (i & Hi & <-). auto.
Qed.

(** A member of the union is a member of the list at some position. *)
Lemma in_concat_nth {A} (lists : list (list A)) x :
  In x (concat lists) <-> exists i, i < length lists /\ In x (nth i lists []).
Proof.
  rewrite in_concat. split.
  - intros (items & H & Hx). destruct (In_nth _ _ [] H) as (i & Hi & <-). eauto.
  - intros (i & Hi & Hx). eauto using nth_In.
Qed.

(** The pairs a < b < k. *)
Fixpoint pairs_below (k : nat) : list (nat * nat) :=
  match k with
  | 0 => []
  | S b => pairs_below b ++ map (fun a => (a, b)) (seq 0 b)
  end.

(** The list holds just those pairs, k (k - 1) / 2 of them, once each. *)
Lemma in_pairs_below k a b : In (a, b) (pairs_below k) <-> a < b < k.
Proof.
  induction k as [|k IH]; cbn; [lia|]. rewrite in_app_iff, IH, in_map_iff. split.
  - intros [|(x & [= <- <-] & ?%in_range)]; lia.
  - intros H. destruct (Nat.eq_dec b k) as [->|]; [right|lia]. exists a.
    now rewrite in_range.
Qed.

Lemma pairs_below_length k : 2 * length (pairs_below k) = k * (k - 1).
Proof.
  induction k; cbn [pairs_below]; [reflexivity|].
  rewrite app_length, map_length, seq_length. nia.
Qed.

Lemma pairs_below_distinct k : NoDup (pairs_below k).
Proof.
  induction k; cbn; [constructor|]. apply NoDup_append; [assumption| |].
  - apply NoDup_map_injective; [apply seq_NoDup|congruence].
  - intros [a b] ?%in_pairs_below (x & [= <- <-] & _)%in_map_iff. lia.
Qed.

(** Boolean tests of every index, and of every two different indices, below q. *)
Definition all_below (q : nat) (test : nat -> bool) : bool := forallb test (seq 0 q).

Definition all_others (q i : nat) (test : nat -> bool) : bool := all_below q (fun j => (i =? j) || test j).

Definition all_pairs (q : nat) (test : nat -> nat -> bool) : bool :=
  all_below q (fun i => all_others q i (test i)).

(** Each of the three tests means what its name says. *)
Lemma all_below_spec q test : all_below q test = true <-> forall i, i < q -> test i = true.
Proof. unfold all_below. rewrite forallb_forall. now setoid_rewrite in_range. Qed.

Lemma all_others_spec q i test : all_others q i test = true <-> forall j, j < q -> i <> j -> test j = true.
Proof.
  unfold all_others. rewrite all_below_spec.
  split; intros H j Hj; specialize (H j Hj); destruct (Nat.eqb_spec i j); cbn in *; tauto.
Qed.

Lemma all_pairs_spec q test :
  all_pairs q test = true <-> forall i j, i < q -> j < q -> i <> j -> test i j = true.
Proof.
  unfold all_pairs. rewrite all_below_spec. setoid_rewrite all_others_spec. firstorder.
Qed.
